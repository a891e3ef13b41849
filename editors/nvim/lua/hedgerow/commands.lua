---The subcommands of `:Hedgerow`.
local M = {}

---@class hedgerow.Status
---@field root string the URI of the root under which the file is shown
---@field roots string[] all the roots that use the file
---@field language 'xsd'|'dtd'|'relaxng'
---@field xsdVersion string?
---@field class string?

local LANGUAGE_NAMES = { xsd = 'XSD', dtd = 'DTD', relaxng = 'RELAX NG' }

---@param message string
local function warn(message)
  vim.notify('hedgerow: ' .. message, vim.log.levels.WARN)
end

---@param uri string
---@return string
local function short_name(uri)
  return vim.fn.fnamemodify(vim.uri_to_fname(uri), ':~:.')
end

---Leaves out a JSON null, whether it was decoded as `nil` or as `vim.NIL`.
---@param parts any[]
---@param separator string
---@return string
local function join(parts, separator)
  return vim.iter(parts):filter(function(part)
    return part ~= vim.NIL
  end):join(separator)
end

---@param client vim.lsp.Client
---@param method string
---@param params table
---@param on_result fun(result: any)?
local function request(client, method, params, on_result)
  client:request(method, params, function(failure, result)
    if failure then
      warn(failure.message)
    elseif on_result then
      on_result(result)
    end
  end)
end

---@param client vim.lsp.Client
---@param on_status fun(status: hedgerow.Status, document: lsp.TextDocumentIdentifier)
local function with_status(client, on_status)
  local document = vim.lsp.util.make_text_document_params()
  request(client, 'hedgerow/status', { textDocument = document }, function(status)
    if type(status) == 'table' then
      on_status(status, document)
    else
      warn('this file is part of no schema')
    end
  end)
end

---@type table<string, fun(client: vim.lsp.Client)>
local subcommands = {}

function subcommands.status(client)
  with_status(client, function(status)
    local language = join({ LANGUAGE_NAMES[status.language], status.xsdVersion }, ' ')
    vim.notify(join({ short_name(status.root), language, status.class }, ' · '))
  end)
end

function subcommands.root(client)
  with_status(client, function(status, document)
    vim.ui.select(vim.list_extend({ vim.NIL }, status.roots), {
      prompt = 'Judge this file as part of',
      format_item = function(root)
        return root == vim.NIL and 'All roots' or short_name(root)
      end,
    }, function(root)
      if root then
        request(client, 'hedgerow/chooseRoot', { textDocument = document, root = root })
      end
    end)
  end)
end

---Neovim 0.11 does not show a diagnostic's related places, and they are half of a conflict.
function subcommands.related(client)
  local namespace = vim.lsp.diagnostic.get_namespace(client.id)
  local items = {}
  for _, diagnostic in ipairs(vim.diagnostic.get(0, { namespace = namespace, lnum = vim.fn.line('.') - 1 })) do
    vim.list_extend(items, vim.diagnostic.toqflist({ diagnostic }))
    for _, related in ipairs(diagnostic.user_data.lsp.relatedInformation or {}) do
      local item = vim.lsp.util.locations_to_items({ related.location }, client.offset_encoding)[1]
      table.insert(items, vim.tbl_extend('force', item, { text = related.message }))
    end
  end
  if #items == 0 then
    return warn('there is no finding on this line')
  end
  vim.fn.setloclist(0, {}, ' ', { title = 'hedgerow', items = items })
  vim.cmd.lopen()
end

---@param lead string
---@return string[]
function M.complete(lead)
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, lead)
  end, vim.tbl_keys(subcommands))
  table.sort(names)
  return names
end

---@param name string
function M.run(name)
  local subcommand = subcommands[vim.trim(name)]
  local client = vim.lsp.get_clients({ name = 'hedgerow', bufnr = 0 })[1]
  if not subcommand then
    warn(('`%s` is no subcommand; use one of %s'):format(name, table.concat(M.complete(''), ', ')))
  elseif not client then
    warn('the server is not attached to this buffer; see :checkhealth hedgerow')
  else
    subcommand(client)
  end
end

return M
