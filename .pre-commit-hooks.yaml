# The hooks run the `hedgerow` on the PATH: pre-commit cannot build a Cargo workspace that has no root package.
- id: hedgerow-check
  name: hedgerow check
  description: Reports the problems in XSD, DTD and RELAX NG schemas.
  entry: hedgerow check
  language: system
  files: '(?i)(\.(xsd|dtd|mod|ent|rng|rnc)|(^|/)hedgerow\.toml|catalog[^/]*\.xml)$'
  # A module makes sense only as part of its roots, so the whole folder is checked.
  pass_filenames: false
- id: hedgerow-validate
  name: hedgerow validate
  description: Validates XML documents against their schemas.
  entry: hedgerow validate
  language: system
  files: '(?i)\.xml$'
  require_serial: true
