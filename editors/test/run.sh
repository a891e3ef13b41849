#!/usr/bin/env bash
# Lints, packages the extension, and tests both editors. Arguments name test files, to run only those.
set -euo pipefail
cd "$(dirname "$0")/../.."
source editors/test/tools.sh

[[ -d node_modules ]] || npm ci --no-audit --no-fund
need_commands luacheck lua-check
npm run --silent lint
npm run --silent package
need_editors

(($#)) || set -- editors/test/*/*.test.ts
rm -rf editors/test/failures
node --test --test-concurrency=1 --test-reporter=./editors/test/reporter.ts "$@"
