-- Neovim takes a DTD module for Modsim III. A pattern is tried before the extension, and one that
-- gives nothing leaves `go.mod` and the like to Neovim's own rules.
vim.filetype.add({
  pattern = {
    ['.*%.[mM][oO][dD]'] = function(_, buffer)
      return require('hedgerow.filetype').of_module(buffer)
    end,
  },
})

vim.api.nvim_create_user_command('Hedgerow', function(command)
  require('hedgerow.commands').run(command.args)
end, {
  nargs = 1,
  desc = 'Show the status of a schema, choose its root, or list the places of a finding',
  complete = function(lead)
    return require('hedgerow.commands').complete(lead)
  end,
})
