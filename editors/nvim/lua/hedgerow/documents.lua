---Which XML documents the server sees.
local M = {}

local LINES_TO_READ = 100
local SCHEMA_EXTENSIONS = { xsd = true, dtd = true, rng = true, rnc = true }

---@param buffer integer
---@return boolean
local function names_local_schema(buffer)
  local head = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, LINES_TO_READ, false), ' ')
  for word in head:lower():gmatch('[^"\'%s<>]+') do
    if word:sub(-4, -4) == '.' and SCHEMA_EXTENSIONS[word:sub(-3)] and not word:find('^https?:') then
      return true
    end
  end
  return false
end

---Most XML files are not worth a server. Of those that are, it leaves alone any whose schema is not in the project.
---@param buffer integer
---@return boolean
function M.may_have_schema(buffer)
  local settings = vim.tbl_get(vim.lsp.config.hedgerow, 'settings', 'hedgerow') or {}
  if vim.b[buffer].hedgerow_sample or settings.validateDocuments == 'off' then
    return false
  end
  return settings.validateDocuments == 'all'
    or (settings.documents or settings.catalogs or vim.fs.root(buffer, 'hedgerow.toml')) ~= nil
    or names_local_schema(buffer)
end

---Opens a sample in a split. It lies outside the project, and only the server that made it knows its schema.
---@param failure lsp.ResponseError?
---@param params lsp.ShowDocumentParams
---@param context lsp.HandlerContext
---@return lsp.ShowDocumentResult
function M.show_sample(failure, params, context)
  local buffer = vim.uri_to_bufnr(params.uri)
  vim.b[buffer].hedgerow_sample = true
  vim.cmd.sbuffer(buffer)
  vim.lsp.buf_attach_client(buffer, context.client_id)
  return vim.lsp.handlers['window/showDocument'](failure, params, context)
end

return M
