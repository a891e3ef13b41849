---What a user does and sees in Neovim.
local M = {}

local TIMEOUT_MS = 60000

---Waits until `observe` gives `expected`.
---@param expected any
---@param observe fun(): any
function M.expect(expected, observe)
  local seen
  local has_matched = vim.wait(TIMEOUT_MS, function()
    seen = observe()
    return vim.deep_equal(seen, expected)
  end, 20)
  if not has_matched then
    error(('expected %s, but saw %s'):format(vim.inspect(expected), vim.inspect(seen)), 2)
  end
end

---Waits until the text that `observe` gives holds `part`.
---@param part string
---@param observe fun(): string?
function M.expect_text(part, observe)
  M.expect(part, function()
    local text = observe()
    return text and text:find(part, 1, true) and part or text
  end)
end

---@return vim.lsp.Client?
function M.client()
  return vim.lsp.get_clients({ name = 'hedgerow', bufnr = 0 })[1]
end

---Edits a file, and waits for the server.
---@param name string
---@return integer buffer
function M.open(name)
  vim.cmd.edit(name)
  M.expect(true, function()
    return M.client() ~= nil
  end)
  return vim.api.nvim_get_current_buf()
end

---@param keys string
function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'tx', false)
end

---@param buffer integer
---@return string
function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

---Waits for exactly these findings above hints, each as `LINE SEVERITY CODE`.
---@param buffer integer
---@param expected string[]
function M.expect_findings(buffer, expected)
  M.expect(expected, function()
    return vim.tbl_map(function(found)
      return ('%d %s %s'):format(found.lnum + 1, vim.diagnostic.severity[found.severity], found.code)
    end, vim.diagnostic.get(buffer, { severity = { min = vim.diagnostic.severity.INFO } }))
  end)
end

---Answers each later menu with its first entry that holds `part`.
---@param part string
function M.will_pick(part)
  vim.ui.select = function(items, options, on_choice)
    local labels = vim.tbl_map(options.format_item, items)
    for index, label in ipairs(labels) do
      if label:find(part, 1, true) then
        return on_choice(items[index], index)
      end
    end
    error(('no %s in %s'):format(part, vim.inspect(labels)))
  end
end

---@return string
function M.messages()
  return vim.fn.execute('messages')
end

---@return string
function M.health()
  vim.cmd.checkhealth('hedgerow')
  return M.text(0)
end

return M
