if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = '// %s'
vim.bo.comments = 's1:/*,mb:*,ex:*/,:///,://'
vim.opt_local.formatoptions:remove('t')
vim.opt_local.formatoptions:append('croql')
vim.b.undo_ftplugin = 'setlocal commentstring< comments< formatoptions<'

if vim.g.tpda_recommended_style ~= false and vim.g.tpda_recommended_style ~= 0 then
  vim.bo.expandtab = true
  vim.bo.shiftwidth = 2
  vim.bo.softtabstop = -1
  vim.b.undo_ftplugin = vim.b.undo_ftplugin .. ' expandtab< shiftwidth< softtabstop<'
end

-- Neovim would only write this to its log.
local missing = vim.fn.has('nvim-0.11') == 1 and require('tpda.client').missing()
if missing then
  vim.schedule(function()
    vim.notify_once('tpda: ' .. missing, vim.log.levels.WARN)
  end)
end
