-- Runs the tests in this Neovim, with the plugin loaded as a plugin manager would. `editors/test` starts it.

local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
vim.opt.runtimepath:prepend(vim.fs.dirname(here))
package.path = here .. '/?.lua;' .. package.path
vim.env.PATH = vim.fs.dirname(vim.env.TPDA) .. ':' .. vim.env.PATH
vim.o.showmode = false
vim.cmd('filetype plugin indent on | syntax on | runtime plugin/tpda.lua')

local failures = 0
for _, suite in ipairs({ 'editing', 'simulator', 'session' }) do
  for _, test in ipairs(require(suite)) do
    local passed, failure = xpcall(test[2], debug.traceback)
    io.stdout:write(passed and 'ok    ' or 'FAIL  ', test[1], '\n', passed and '' or failure .. '\n')
    failures = failures + (passed and 0 or 1)
    vim.cmd('silent! only | silent %bwipeout!')
  end
end
vim.cmd.cquit({ count = failures > 0 and 1 or 0 })
