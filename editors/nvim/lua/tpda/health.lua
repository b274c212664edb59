-- :checkhealth tpda

local health = vim.health

local M = {}

local function check_program()
  local command = vim.lsp.config.tpda.cmd
  local missing = require('tpda.client').missing()
  if missing then
    return health.error(missing, {
      'Run `cargo install --locked --path .` in a checkout of tpda.',
      "Or name the program: vim.lsp.config('tpda', { cmd = { '/path/to/tpda', 'lsp' } })",
    })
  elseif type(command) ~= 'table' then
    return health.info('A function starts the server.')
  end
  local program = vim.fn.exepath(command[1])
  local started, process = pcall(vim.system, { program, '--version' }, { text = true })
  local result = started and process:wait(10000)
  if result and result.code == 0 then
    health.ok(('%s (%s)'):format(vim.trim(result.stdout), program))
  else
    health.error(('`%s --version` failed: %s'):format(program, result and vim.trim(result.stderr) or process))
  end
end

local function check_buffers()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    local is_loaded = vim.api.nvim_buf_is_loaded(buffer)
    if is_loaded and (vim.bo[buffer].filetype == 'tpda' or require('tpda.foreign').is_model(buffer)) then
      local name = vim.fn.bufname(buffer)
      if require('tpda.client').attached(buffer) then
        health.ok(('%s: %s'):format(name, require('tpda').status(buffer)))
      else
        health.warn(name .. ': the server is not attached', { 'Look in ' .. vim.lsp.log.get_filename() })
      end
    end
  end
end

function M.check()
  health.start('tpda')
  if vim.fn.has('nvim-0.11') == 0 then
    return health.error('The plugin needs Neovim 0.11 or later.')
  end
  check_program()
  check_buffers()
end

return M
