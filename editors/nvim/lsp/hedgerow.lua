---@type vim.lsp.Config
return {
  cmd = { 'hedgerow', 'lsp' },
  -- No `xml`: Neovim gives each schema language a file type of its own.
  filetypes = { 'xsd', 'dtd', 'rng', 'rnc' },
  root_markers = { 'hedgerow.toml', '.git' },
}
