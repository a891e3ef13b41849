local documents = require('hedgerow.documents')

---@type vim.lsp.Config
return {
  cmd = { 'hedgerow', 'lsp' },
  filetypes = { 'xsd', 'dtd', 'rng', 'rnc', 'xml' },
  root_markers = { 'hedgerow.toml', '.git' },
  root_dir = function(buffer, attach)
    if vim.bo[buffer].filetype ~= 'xml' or documents.may_have_schema(buffer) then
      -- Without a folder, `root_markers` decide.
      attach()
    end
  end,
  handlers = { ['window/showDocument'] = documents.show_sample },
}
