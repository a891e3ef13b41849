# shellcheck shell=bash
# Sourced by run.sh: installs the editors that the tests drive, unless they are there already.

neovim_version=0.11.7
node_version=24.16.0
code_server_version=4.139.1
cache="${XDG_CACHE_HOME:-$HOME/.cache}/hedgerow-editor-tests"

# Takes pairs of a command and the Debian package that holds it.
need_commands() {
  local missing=() as_root=()
  while (($#)); do
    command -v "$1" >/dev/null || missing+=("$2")
    shift 2
  done
  ((${#missing[@]})) || return 0
  if ! command -v apt-get >/dev/null; then
    echo "error: the editor tests need ${missing[*]}; install that and run them again" >&2
    return 1
  fi
  ((EUID == 0)) || as_root=(sudo)
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  echo "Installing ${missing[*]}"
  "${apt[@]}" update
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# Runs a function in a new folder, unless it has once run to its end there.
install_once() (
  mkdir -p "$cache"
  exec 9>"$1.lock"
  flock 9
  [[ -e $1/.complete ]] && exit
  echo "Installing into $1"
  rm -rf "$1"
  mkdir "$1"
  cd "$1"
  "$2"
  touch .complete
)

install_programs() {
  if ! command -v micromamba >/dev/null; then
    echo "error: the editor tests get Neovim and Node with micromamba; install that and run them again" >&2
    return 1
  fi
  micromamba create --quiet --yes --prefix "$PWD/prefix" --override-channels --channel conda-forge \
    "nvim=$neovim_version" "nodejs=$node_version"
  # Only these two go on PATH, so that what they depend on hides no program of the system.
  mkdir path
  ln -s ../prefix/bin/node ../prefix/bin/nvim path/
}

install_code_server() {
  local quietly=(--ignore-scripts --no-audit --no-fund --loglevel=error)
  echo '{"private": true}' >package.json
  npm install --prefix . "${quietly[@]}" "code-server@$code_server_version"
  cd node_modules/code-server/lib/vscode
  npm install --prefix . --omit=dev "${quietly[@]}"
  rm -rf extensions/copilot
  # Output channels are written through this native module.
  JOBS=max npm_config_nodedir="$programs/prefix" npm rebuild --prefix . @vscode/spdlog
  cd "$OLDPWD"
}

# Puts Neovim and the Node that code-server needs on PATH, and sets CODE_SERVER.
need_editors() {
  need_commands chromium chromium python3 python3 g++ g++ make make
  local programs="$cache/neovim-$neovim_version-node-$node_version"
  local code_server="$cache/code-server-$code_server_version-node-$node_version"
  install_once "$programs" install_programs
  export PATH="$programs/path:$PATH"
  install_once "$code_server" install_code_server
  export CODE_SERVER="$code_server/node_modules/code-server/out/node/entry.js"
}
