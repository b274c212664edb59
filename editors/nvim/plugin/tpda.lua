if vim.g.loaded_tpda then
  return
end
vim.g.loaded_tpda = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('The tpda plugin needs Neovim 0.11 or later.', vim.log.levels.WARN)
  return
end

vim.filetype.add({ extension = { tpda = 'tpda' } })

local command = vim.api.nvim_create_user_command
command('TpdaCheck', function()
  require('tpda').check()
end, { bar = true, desc = 'Check this buffer for zeno loops' })
command('TpdaCancel', function()
  require('tpda').cancel()
end, { bar = true, desc = 'Cancel the check of this buffer' })
command('TpdaTrace', function(given)
  require('tpda').trace(given.count > 0 and given.count or nil)
end, { bar = true, count = true, desc = 'Show the run of a finding' })
command('TpdaGraph', function(given)
  require('tpda').graph({ file = given.fargs[1], overwrite = given.bang })
end, { bar = true, bang = true, nargs = '?', complete = 'file', desc = 'Draw this model as SVG' })

vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('tpda', {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'tpda' then
      require('tpda.client').attach(client, event.buf)
    end
  end,
})
vim.lsp.enable('tpda')

-- A plugin manager may load this after a model has been opened.
for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
  local is_model = vim.endswith(vim.api.nvim_buf_get_name(buffer), '.tpda')
  if is_model and vim.api.nvim_buf_is_loaded(buffer) then
    vim.bo[buffer].filetype = 'tpda'
  end
end
