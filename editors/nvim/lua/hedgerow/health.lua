---`:checkhealth hedgerow`.
local M = {}

local VERSION_TIMEOUT_MS = 10000

---@param command string
local function check_binary(command)
  local advice = {
    "Run `cargo install --locked --path server` in hedgerow's repository, and put Cargo's `bin` folder on PATH.",
    "Or name the binary: vim.lsp.config('hedgerow', { cmd = { '/path/to/hedgerow', 'lsp' } })",
  }
  if vim.fn.executable(command) == 0 then
    return vim.health.error(('`%s` was not found, or is not executable'):format(command), advice)
  end
  local has_run, result = pcall(function()
    return vim.system({ command, '--version' }, { text = true }):wait(VERSION_TIMEOUT_MS)
  end)
  if has_run and result.code == 0 then
    vim.health.ok(('%s at %s'):format(vim.trim(result.stdout), vim.fn.exepath(command)))
  else
    vim.health.error(('`%s --version` failed: %s'):format(command, has_run and result.stderr or result), advice)
  end
end

local function check_clients()
  local clients = vim.lsp.get_clients({ name = 'hedgerow' })
  for _, client in ipairs(clients) do
    if client.root_dir then
      vim.health.ok('Running in ' .. client.root_dir)
    else
      vim.health.warn(
        'Running without a project, so a module does not find the roots that use it',
        'Put an empty hedgerow.toml in the top folder of the schemas.'
      )
    end
  end
  if #clients == 0 then
    vim.health.info('No server is running. Open a schema, or run :edit in one after a crash.')
    vim.health.info('The log is ' .. vim.lsp.log.get_filename())
  end
end

function M.check()
  vim.health.start('hedgerow')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('hedgerow needs Neovim 0.11 or later')
  end
  local command = vim.lsp.config.hedgerow.cmd
  if type(command) == 'table' then
    check_binary(command[1])
  end
  -- The first releases of 0.11 cannot tell.
  if vim.lsp.is_enabled and not vim.lsp.is_enabled('hedgerow') then
    vim.health.warn('The server is not enabled', "Add vim.lsp.enable('hedgerow') to init.lua.")
  end
  check_clients()
end

return M
