-- The simulator's split, with the real server.

local t = require('support')
local api = vim.api
local status = require('tpda').status

local function open_checked(name)
  local buffer = t.open(name)
  t.shows(status, 'zeno')
  return buffer
end

--- Types keys, answers the questions that they lead to, and waits for the title.
local function play(keys, title, answers)
  local prompts = {}
  vim.ui.input = function(options, on_answer)
    table.insert(prompts, options.prompt)
    on_answer(table.remove(answers, 1))
  end
  t.keys(keys)
  t.shows(t.winbar, title)
  return prompts
end

--- The text of the model under a highlight.
local function lit(model, group)
  local texts = {}
  for _, mark in ipairs(api.nvim_buf_get_extmarks(model, -1, 0, -1, { details = true })) do
    if mark[4].hl_group == group then
      table.insert(texts, api.nvim_buf_get_text(model, mark[2], mark[3], mark[4].end_row, mark[4].end_col, {})[1])
    end
  end
  return table.concat(texts, ' ')
end

local function edit(model, command)
  api.nvim_buf_call(model, function()
    vim.cmd('let &undolevels = &undolevels | silent ' .. command)
  end)
  api.nvim_exec_autocmds('TextChanged', { buffer = model })
end

return {
  {
    ':TpdaSimulate takes steps, lets time pass into a timelock, and goes back',
    function()
      local model = open_checked('stuck.tpda')
      play(':TpdaSimulate<CR>', '^step 0, at time 0: the start')
      t.shows(api.nvim_get_current_line, '1  start  after 1 or more  idle %-> busy')
      t.equal({ lit(model, 'TpdaCurrentState'), lit(model, 'TpdaCurrentRule'):match('%a+') }, { 'idle', 'start' })

      play('<CR>', '^step 1, at time 1: start after 1')
      t.equal(lit(model, 'TpdaCurrentState'), 'busy')
      t.equal(play('d', '^step 2, at time 7/2: done after 5/2', { '2.5' }), { 'Delay in [2, 8] (2): ' })
      play('u9w', '^step 2, at time 10: waited 9')
      t.shows(t.text, 'this is a timelock.*blocked.*`done` needs `req` no older than 8, and it is 9')
      play('w', '^step 2', { '2' })
      t.shows(t.text, 'more\ntime can pass by at most 1')

      play('2u', '^step 0 of 2')
      play('<C-R>', '^step 1 of 2')
      t.go_to('the start')
      play('<CR>', '^step 0 of 2')
      play('300r', '^step 300,')
      t.go_to('to the start')
      play('<CR>', '^step 0 of 300')
      play('i', '^step 0, ')
      t.keys('gd')
      t.shows(api.nvim_get_current_line, '^start:')
      t.keys('<C-W>pq')
      t.equal({ #api.nvim_list_wins(), lit(model, 'TpdaCurrentState') }, { 1, '' })
    end,
  },
  {
    'an edit cuts the run where it no longer holds, and an undo brings it back',
    function()
      local model = open_checked('stuck.tpda')
      play(':TpdaSimulate<CR>', '^step 0')
      play('1<CR>1<CR>1<CR>', '^step 3')
      edit(model, [[%substitute/\[2, 8/[3, 8/]])
      t.shows(t.winbar, '^step 1,')
      t.shows(t.text, 'step 2 is no longer possible: `done` can fire after 3 to 8, not after 2')
      edit(model, '%substitute/symbol/symbl/')
      t.shows(t.winbar, 'has errors')
      edit(model, 'undo 0')
      t.shows(t.winbar, '^step 3')
    end,
  },
  {
    'initial states and values are chosen, and names stay text',
    function()
      vim.cmd.enew()
      local text = 'clock x; process P { initial state a; initial state b; `%{1+1}`: b -> a do x := [1, 2]; }'
      api.nvim_buf_set_lines(0, 0, -1, true, { text })
      vim.bo.filetype = 'tpda'
      t.shows(status, 'zeno')
      play(':TpdaSimulate<CR>', '^step 0')
      vim.ui.select = function(states, _, choose)
        choose(states[2])
      end
      play('i1d', '^step 1, at time 0: p%.%%{1%+1}', { '', '3/2' })
      t.shows(t.text, 'x = 3/2')
    end,
  },
  {
    'it starts from any step of a trace, and from the run in a hover',
    function()
      local model = open_checked('retry.tpda')
      t.shows(status, '1 zeno loop')
      play(':TpdaTrace<CR>', 'loop 1 of 1')
      t.go_to(' retry ')
      play('s', '^step 3 of 7, at time 5/2: retry')
      t.equal(#api.nvim_list_wins(), 2)
      t.keys('q')

      t.go_to('failed;')
      play(':TpdaSimulate!<CR>', '^step 2, .*: fail')
      t.keys('q')
      t.go_to('clock')
      vim.cmd('TpdaSimulate!')
      t.said('there is no state here')
      edit(model, '%substitute/symbol/symbl/')
      vim.cmd.TpdaSimulate()
      t.said('has errors')

      open_checked('door.xml')
      play(':TpdaSimulate<CR>', '^step 0')
      play('5r', '^step 5')
    end,
  },
  {
    'the sequence chart of a finding or of a simulation is opened',
    function()
      open_checked('network.tpda')
      t.shows(status, '2 zeno loops')
      local opened
      vim.ui.open = function(path)
        opened = vim.fn.readblob(path)
        return {}
      end
      local function opens(keys, pattern)
        opened = ''
        t.keys(keys)
        t.shows(function()
          return opened
        end, pattern)
      end
      opens(':TpdaSequence<CR>', '^<svg.*data%-step')
      play(':TpdaTrace 2<CR>', 'loop 2 of 2')
      opens('c', 'data%-step.*flush')
      play(':TpdaSimulate<CR>', '^step 0')
      opens('12rc', 'data%-step="12"')
    end,
  },
}
