-- The plugin with the real server.

local t = require('support')
local api = vim.api
local status, winbar = require('tpda').status, t.winbar

--- The lenses as the screen shows them.
local function lenses(buffer)
  return function()
    local titles = {}
    for name, namespace in pairs(api.nvim_get_namespaces()) do
      local marks = name:find('codelens') and api.nvim_buf_get_extmarks(buffer, namespace, 0, -1, { details = true })
      for _, mark in ipairs(marks or {}) do
        for _, chunk in ipairs(mark[4].virt_text) do
          table.insert(titles, chunk[1])
        end
      end
    end
    return table.concat(titles)
  end
end

local function warnings()
  local lines = vim.tbl_map(function(warning)
    return warning.code .. ' ' .. vim.fn.getline(warning.lnum + 1)
  end, vim.diagnostic.get(0, { severity = vim.diagnostic.severity.WARN }))
  return table.concat(lines, '\n')
end

local function run_lens(command)
  local lens = vim.iter(vim.lsp.codelens.get(0)):find(function(lens)
    return lens.command.command == command
  end)
  api.nvim_win_set_cursor(0, { lens.range.start.line + 1, 0 })
  vim.ui.select = function(options, _, choose)
    choose(vim.iter(options):find(function(option)
      return option.lens == lens
    end))
  end
  vim.lsp.codelens.run()
end

local function open_checked(name)
  local buffer = t.open(name)
  t.shows(lenses(buffer), '%d zeno loop')
  t.shows(warnings, 'zeno%-loop')
  return buffer
end

local function configure(settings)
  local client = vim.lsp.get_clients({ name = 'tpda' })[1]
  client.settings = { tpda = settings }
  client:notify('workspace/didChangeConfiguration', { settings = client.settings })
end

return {
  {
    'a loop is shown, hovered, repaired, and checked again from the lens',
    function()
      local buffer = open_checked('retry.tpda')
      t.shows(warnings, '^zeno%-loop fail:')
      t.shows(status, '1 zeno loop')

      t.go_to('fail:')
      vim.lsp.buf.hover()
      t.shows(function()
        local window = vim.b[buffer].lsp_floating_preview
        return window and t.text(api.nvim_win_get_buf(window)) or ''
      end, '1/4')

      vim.cmd([[silent substitute/x in (0, TIMEOUT\]/x == TIMEOUT/]])
      t.shows(lenses(buffer), 'edited')
      vim.cmd('silent write')
      t.shows(lenses(buffer), 'no zeno run')
      t.shows(warnings, '^$')

      vim.cmd('silent undo')
      t.shows(lenses(buffer), 'edited')
      run_lens('tpda.check')
      t.shows(lenses(buffer), '1 zeno loop')
      vim.cmd('silent redo')
      t.shows(status, 'edited')
      vim.cmd.TpdaCheck()
      t.shows(status, 'no zeno run')
    end,
  },
  {
    'the lenses of several buffers, named or not, reach their verdicts',
    function()
      local first, second = t.open('retry.tpda'), t.open('network.tpda')
      vim.cmd.enew()
      api.nvim_buf_set_lines(0, 0, -1, true, { 'initial state p;' })
      t.equal(status(), '')
      vim.bo.filetype = 'tpda'
      t.shows(lenses(first), '1 zeno loop')
      t.shows(lenses(second), '2 zeno loops')
      t.shows(lenses(0), 'no zeno run')
      t.shows(status, 'no zeno run')
    end,
  },
  {
    'the verdict is echoed only where its lens does not fit',
    function()
      t.echoed = ''
      local buffer = t.open('retry.tpda')
      t.shows(function()
        return t.echoed
      end, '^1 zeno loop')
      api.nvim_buf_set_lines(buffer, 0, 1, true, { '//' })
      t.echoed = ''
      require('tpda.lenses').announce(buffer, { state = 'zeno', text = '1 zeno loop' })
      t.equal(t.echoed, '')
    end,
  },
  {
    'where Neovim keeps lenses itself, they are enabled and its own handler refreshes them',
    function()
      -- A stand-in for that interface, which neither Neovim of these tests has.
      local method, calls = 'workspace/codeLens/refresh', {}
      vim.lsp.codelens.enable = function(enable, filter)
        table.insert(calls, ('enable %s %d'):format(enable, filter.bufnr))
      end
      vim.lsp.handlers[method] = function(_, _, context)
        table.insert(calls, 'refresh ' .. vim.lsp.get_client_by_id(context.client_id).name)
      end
      local passed, failure = pcall(function()
        local buffer = t.open('retry.tpda')
        t.shows(status, '1 zeno loop')
        t.shows(function()
          return table.concat(calls, ', ')
        end, 'enable true ' .. buffer .. '.*refresh tpda')
        t.equal(lenses(buffer)(), '')
      end)
      vim.lsp.codelens.enable, vim.lsp.handlers[method] = nil, nil
      assert(passed, failure)
    end,
  },
  {
    ':TpdaTrace steps through the run, and its lines lead to their rules after an edit too',
    function()
      local model = open_checked('retry.tpda')
      local window = api.nvim_get_current_win()
      vim.cmd.TpdaTrace()
      t.shows(winbar, 'loop 1 of 1$')
      t.shows(t.text, 'never passes 3')
      t.shows(api.nvim_get_current_line, 'send')
      local trace = api.nvim_get_current_win()
      for _, label in ipairs({ 'fail', 'retry', 'fail' }) do
        t.keys('$')
        t.go_to(' ' .. label .. ' ')
        t.keys('<CR>')
        t.equal({ api.nvim_get_current_win(), api.nvim_get_current_line():match('%a+') }, { window, label })
        api.nvim_set_current_win(trace)
      end

      api.nvim_set_current_win(window)
      vim.cmd('silent lfirst')
      t.shows(api.nvim_get_current_line, '^send:')
      vim.cmd('silent lnext')
      t.shows(api.nvim_get_current_line, '^fail:')

      t.keys('ggO<Esc>')
      api.nvim_exec_autocmds('TextChanged', { buffer = model })
      api.nvim_set_current_win(trace)
      t.shows(winbar, 'out of date')
      t.keys('<CR>')
      t.shows(api.nvim_get_current_line, '^fail:')
      api.nvim_set_current_win(trace)
      t.keys('q')
      t.equal(api.nvim_list_wins(), { window })
    end,
  },
  {
    'a loop is chosen by the cursor, by number, or by its lens',
    function()
      local model = open_checked('network.tpda')
      t.shows(warnings, 'poll.*flush')
      t.go_to('flush:')
      vim.cmd.TpdaTrace()
      t.shows(winbar, 'loop 2 of 2')
      vim.cmd('TpdaTrace 1')
      t.shows(winbar, 'loop 1 of 2')
      t.equal(#api.nvim_list_wins(), 2)
      vim.cmd('TpdaTrace 3')
      t.said('no loop 3')
      t.keys('q')
      t.shows(api.nvim_get_current_line, 'flush:')

      t.shows(lenses(model), 'loop 1.*loop 2')
      run_lens('tpda.showLoop')
      t.shows(winbar, 'loop 1 of 2')
      t.shows(lenses(model), 'loop 1.*loop 2')
      t.keys('q')
      run_lens('tpda.simulate')
      t.shows(winbar, '^step 0')
    end,
  },
  {
    'a timelock is stepped through, its reasons lead to their rules, and a quick fix mends it',
    function()
      local model = t.open('stuck.tpda')
      t.shows(status, '1 timelock, no zeno run')
      t.shows(warnings, '^timelock state busy')
      t.shows(lenses(model), 'timelock 1: show the run')
      run_lens('tpda.showFinding')
      t.shows(winbar, '^timelock 1 of 1$')
      t.keys('q')

      vim.cmd.TpdaTrace()
      t.shows(winbar, '^timelock 1 of 1$')
      t.shows(api.nvim_get_current_line, 'start')
      t.keys('j')
      t.shows(api.nvim_get_current_line, '%(wait%) +busy')
      t.shows(t.text, 'nothing can fire after time 9')
      local trace = api.nvim_get_current_win()
      t.go_to('no older than 8')
      t.keys('<CR>')
      t.shows(api.nvim_get_current_line, '^done:')
      api.nvim_win_close(trace, true)

      t.go_to('x <= 10')
      vim.ui.select = function(options, _, choose)
        choose(vim.iter(options):find(function(option)
          return option.action.title:find('^Tighten')
        end))
      end
      -- The repairs come a moment after the warning.
      t.shows(function()
        return tostring(require('tpda.client').status(model).busy)
      end, 'false')
      vim.lsp.buf.code_action()
      t.shows(t.text, 'invariant x <= 8')
      vim.cmd('silent write')
      t.shows(status, 'time always goes on')
    end,
  },
  {
    'each query has its answer in a lens, and a failed one its run',
    function()
      local model = t.open('asked.tpda')
      t.shows(lenses(model), 'holds.*fails: show the run.*= 1: show the run')
      t.go_to('within 8')
      vim.cmd.TpdaTrace()
      t.shows(winbar, '^failed assertion 1 of 1$')
      t.shows(t.text, '8 is allowed')
      t.keys('q')
      vim.cmd('silent %substitute/within 8/within 10/')
      vim.cmd('silent write')
      t.shows(status, '2 assertions hold')
    end,
  },
  {
    ':TpdaGraph and its lens write the picture',
    function()
      open_checked('network.tpda')
      local file = vim.env.SCRATCH .. '/my graph.svg'
      vim.cmd('TpdaGraph ' .. vim.fn.fnameescape(file))
      t.said('wrote')
      assert(vim.fn.readblob(file):find('^<svg.*Worker%[2%].*</svg>'))
      vim.cmd('TpdaGraph ' .. vim.fn.fnameescape(file))
      t.said('exists')
      vim.cmd('TpdaGraph ' .. vim.env.SCRATCH .. '/no/folder.svg')
      t.said('could not be written')

      local opened = ''
      vim.ui.open = function(path)
        opened = vim.fn.readblob(path)
        return {}
      end
      run_lens('tpda.showGraph')
      t.shows(function()
        return opened
      end, '^<svg')

      t.keys('Gostate<Esc>')
      vim.cmd.TpdaGraph()
      t.said('has errors')
    end,
  },
  {
    'TChecker and UPPAAL models are checked, coloured and traced',
    function()
      local function colour()
        return vim.fn.synIDattr(vim.fn.synID(1, 1, 1), 'name')
      end
      t.shows(lenses(t.open('lamp.tck')), 'no zeno run')
      t.equal(colour(), 'tcheckerDeclaration')
      open_checked('door.xta')
      t.equal(colour(), 'xtaDeclaration')
      t.shows(lenses(open_checked('door.xml')), 'holds')
      t.shows(warnings, '^zeno%-loop%s+<transition>')
      run_lens('tpda.showLoop')
      t.shows(t.text, 'ajar')
    end,
  },
  {
    'XML keeps its own formatter and completion, and other XML is left alone',
    function()
      local function own()
        return { vim.bo.filetype, vim.bo.formatexpr, vim.bo.omnifunc, vim.bo.tagfunc }
      end
      local other, plain = t.open('other.xml'), own()
      local model = open_checked('door.xml')
      t.equal(own(), plain)
      t.equal(vim.lsp.get_clients({ bufnr = model, method = 'textDocument/formatting' }), {})
      t.equal(vim.lsp.get_clients({ bufnr = other }), {})
    end,
  },
  {
    ':TpdaCancel stops a long check',
    function()
      open_checked('retry.tpda')
      configure({ engine = 'region', timeoutSeconds = 600 })
      t.open('slow.tpda')
      t.shows(status, 'checking')
      vim.cmd.TpdaCancel()
      t.shows(status, 'cancelled')
      configure({})
    end,
  },
  {
    ':checkhealth finds the server, and a missing one is explained',
    function()
      local model = open_checked('retry.tpda')
      vim.cmd('silent checkhealth tpda')
      t.shows(t.text, 'ok tpda %d.*1 zeno loop')

      vim.iter(vim.lsp.get_clients()):each(function(client)
        client:stop()
      end)
      t.shows(function()
        return status(model)
      end, '^$')
      vim.lsp.config('tpda', { cmd = { 'no-such-tpda', 'lsp' } })
      t.open('network.tpda')
      t.said('`no%-such%-tpda` was not found')
      vim.cmd.TpdaCheck()
      t.said('was not found')
      vim.cmd('silent checkhealth tpda')
      t.shows(t.text, 'error.*was not found')
    end,
  },
}
