local M = {}

local LINES_TO_READ = 100

---Tells a DTD module by its start: a declaration, a comment, `<?xml` or a parameter entity.
---@param buffer integer? absent or negative when only a file name is being matched
---@return string? filetype
function M.of_module(buffer)
  if not buffer or buffer < 0 then
    return nil
  end
  local head = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, LINES_TO_READ, false), '\n')
  return (head:find('^%s*<[!?]') or head:find('^%s*%%[^%s;]+;')) and 'dtd' or nil
end

return M
