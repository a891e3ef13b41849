-- Runs the case that is named, or else prints the names of all.
package.path = vim.fs.dirname(arg[0]) .. '/?.lua;' .. package.path
local cases = require('cases')

if arg[1] then
  cases[arg[1]]()
else
  local names = vim.tbl_keys(cases)
  table.sort(names)
  io.write(vim.json.encode(names))
end
