if vim.g.loaded_tpda then
  return
end
vim.g.loaded_tpda = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('The tpda plugin needs Neovim 0.11 or later.', vim.log.levels.WARN)
  return
end

local FILETYPES = { tpda = 'tpda', tck = 'tchecker', ta = 'tchecker', xta = 'xta' }
vim.filetype.add({ extension = FILETYPES })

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
command('TpdaSequence', function(given)
  require('tpda').sequence({ file = given.fargs[1], overwrite = given.bang })
end, { bar = true, bang = true, nargs = '?', complete = 'file', desc = 'Draw a run as a sequence chart' })
command('TpdaSimulate', function(given)
  require('tpda').simulate({ hover = given.bang })
end, { bar = true, bang = true, desc = 'Play this model step by step' })

local group = vim.api.nvim_create_augroup('tpda', {})
-- An XML file may have become a model by the time it is saved.
vim.api.nvim_create_autocmd({ 'FileType', 'BufWritePost' }, {
  group = group,
  callback = function(event)
    require('tpda.foreign').attach(event.buf)
  end,
})
vim.api.nvim_create_autocmd('LspAttach', {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and require('tpda.client').is_ours(client) then
      require('tpda.client').attach(client, event.buf)
    end
  end,
})
vim.lsp.enable('tpda')

-- A plugin manager may load this after a model has been opened.
for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
  if vim.api.nvim_buf_is_loaded(buffer) then
    local filetype = FILETYPES[vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':e')]
    if filetype then
      vim.bo[buffer].filetype = filetype
    else
      require('tpda.foreign').attach(buffer)
    end
  end
end
