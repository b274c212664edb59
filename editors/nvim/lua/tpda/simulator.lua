-- Plays a model in a split. The server does the work; this keeps the history and binds the keys.

local Split = require('tpda.split')
local client = require('tpda.client')
local render = require('tpda.scene')

---@class tpda.Simulator
---@field split tpda.Split
---@field scene tpda.Scene
---@field encoding tpda.Encoding
---@field chosen { history: string, at: integer } as the user left it, so that undoing an edit brings steps back
---@field all boolean whether every value is listed
---@field busy boolean whether a request is under way
---@field queue fun()[] what was typed in the meantime
local Simulator = {}
Simulator.__index = Simulator

local api = vim.api

--- How long typing in the model must pause before the history is played again, in milliseconds.
local PAUSE = 250

local HAS_ERRORS = 'the model has errors, so it cannot be played.'

local M = {}

---@param keep_cursor? boolean
function Simulator:draw(keep_cursor)
  local split, lines = self.split, render.lines(self.scene, self.all)
  split:fill(lines, self.encoding)
  split:set_title(render.title(self.scene))
  split:light_states(render.states(self.scene), self.encoding)
  local first_option = vim.iter(ipairs(lines)):find(function(_, line)
    return line.option ~= nil
  end)
  for _, window in ipairs(keep_cursor and {} or vim.fn.win_findbuf(split.buffer)) do
    api.nvim_win_call(window, function()
      vim.fn.winrestview({ topline = 1, lnum = first_option or 1, col = 0, skipcol = 0 })
    end)
  end
  split:follow()
end

--- Runs `action` once the replies to all earlier ones are in, since each builds on the last.
---@param action? fun()
function Simulator:enqueue(action)
  self.queue[#self.queue + 1] = action
  while not self.busy and self.split:is_open() and #self.queue > 0 do
    table.remove(self.queue, 1)()
  end
end

---@param params table
---@param on_scene fun(scene: tpda.Scene)
function Simulator:request(params, on_scene)
  local function finish()
    self.busy = false
    self:enqueue()
  end
  self.busy = true
  client.request(self.split.model, 'tpda/simulate', params, function(scene, server)
    if scene and self.split:is_open() then
      self.encoding = server.offset_encoding
      on_scene(scene)
    elseif self.split:is_open() then
      self.split:set_title('Paused: ' .. HAS_ERRORS)
    end
    finish()
  end, finish)
end

--- Does something at the present step, or goes to another.
---@param params { action?: table, at?: integer, from?: table }
function Simulator:play(params)
  local here = not params.from and { history = self.scene.history, at = self.scene.at } or {}
  self:request(vim.tbl_extend('force', here, params), function(scene)
    self.scene, self.chosen = scene, { history = scene.history, at = scene.at }
    self:draw(scene.refused)
  end)
end

--- Plays the history again, on the model as it is now.
function Simulator:refresh()
  self:request(vim.deepcopy(self.chosen), function(scene)
    self.scene = scene
    self:draw(true)
  end)
end

---@return tpda.SceneLine
function Simulator:line()
  local window = vim.fn.bufwinid(self.split.buffer)
  return self.split.lines[window == -1 and 1 or api.nvim_win_get_cursor(window)[1]]
end

--- The option with this number, or with 0 the one under the cursor. If there is none, says so.
---@param number integer
---@return tpda.Option?
function Simulator:option(number)
  local option = number > 0 and self.scene.options[number] or number == 0 and self:line().option or nil
  if not option then
    client.notify(number > 0 and ('there is no step %d to take.'):format(number) or 'move to a possible step first.')
  end
  return option
end

--- Asks the questions in turn. An empty answer takes the default, and a cancelled one ends it.
---@param questions { prompt: string, default?: string }[]
---@param on_answers fun(answers: string[])
function Simulator:ask(questions, on_answers)
  local answers = {}
  local function go_on()
    local question = questions[#answers + 1]
    if not question then
      return self:enqueue(function()
        on_answers(answers)
      end)
    end
    local default = question.default and (' (%s)'):format(question.default) or ''
    vim.ui.input({ prompt = question.prompt .. default .. ': ' }, function(answer)
      -- The question would stay in the command line, as if it were still open.
      api.nvim_echo({}, false, {})
      answer = answer and (vim.trim(answer) == '' and question.default or answer)
      if answer and vim.trim(answer) ~= '' then
        answers[#answers + 1] = answer
        go_on()
      end
    end)
  end
  go_on()
end

---@param count integer
function Simulator:enter(count)
  local line = self:line()
  if count == 0 and line.step then
    return self:play({ at = line.step })
  elseif count == 0 and line.ranges and not line.option then
    return self.split:jump()
  end
  local option = self:option(count)
  if option then
    self:play({ action = { kind = 'take', option = option.id } })
  end
end

---@param count integer
function Simulator:take_with_delay(count)
  local option = self:option(count)
  if not option then
    return
  end
  local questions = { { prompt = 'Delay in ' .. option.delays.text, default = option.earliest } }
  for _, value in ipairs(option.values) do
    table.insert(questions, { prompt = value.name .. ' in ' .. value.window.text, default = value.default })
  end
  self:ask(questions, function(answers)
    local delay = table.remove(answers, 1)
    self:play({ action = { kind = 'take', option = option.id, delay = delay, values = answers[1] and answers } })
  end)
end

---@param count integer
function Simulator:wait(count)
  local function wait(answers)
    self:play({ action = { kind = 'wait', delay = answers[1] } })
  end
  if count > 0 or self.scene.wait.delays.high == '0' then
    return wait({ tostring(math.max(count, 1)) })
  end
  self:ask({ { prompt = 'Delay in ' .. self.scene.wait.delays.text } }, wait)
end

--- Starts afresh, in another initial state if there is a choice.
function Simulator:restart()
  local states, chosen = {}, {}
  for _, start in ipairs(self.scene.starts) do
    vim.list_extend(states, start.states)
    table.insert(chosen, start.chosen)
  end
  if #states == 0 then
    return self:play({ from = vim.empty_dict() })
  end
  local function name(state)
    return state.name .. (vim.list_contains(chosen, state.id) and ' (as now)' or '')
  end
  vim.ui.select(states, { prompt = 'Start in', format_item = name }, function(state)
    self:enqueue(state and function()
      -- Of two states of one process, the later counts.
      self:play({ from = { initial = vim.list_extend(chosen, { state.id }) } })
    end)
  end)
end

function Simulator:bind()
  ---@param key string
  ---@param description string
  ---@param action fun(self: tpda.Simulator, count: integer)
  local function map(key, description, action)
    self.split:map(key, description, function()
      local count = vim.v.count
      self:enqueue(function()
        action(self, count)
      end)
    end)
  end
  map('<CR>', 'Take this step, or go to it', self.enter)
  map('d', 'Take this step after a delay', self.take_with_delay)
  map('w', 'Let time pass', self.wait)
  map('i', 'Start afresh', self.restart)
  map('r', 'Take random steps', function(_, count)
    self:play({ action = { kind = 'walk', steps = math.max(count, 1) } })
  end)
  map('u', 'Go back', function(_, count)
    self:play({ at = math.max(self.scene.at - math.max(count, 1), 0) })
  end)
  map('<C-R>', 'Go forward', function(_, count)
    self:play({ at = self.scene.at + math.max(count, 1) })
  end)
  map('a', 'List all values, or fewer', function()
    self.all = not self.all
    self:draw(true)
  end)
  map('c', 'Open the sequence chart', function()
    require('tpda.graph').draw(self.split.model, {}, { view = 'sequence', history = self.scene.history })
  end)
  self.split:map('gd', 'Go to the rule', function()
    self.split:jump()
  end)
  self.split:map('g?', 'List the keys', function()
    vim.cmd.help('tpda-simulator')
  end)

  local edits = 0
  self.split:on({ 'TextChanged', 'TextChangedI' }, self.split.model, function()
    edits = edits + 1
    local own = edits
    vim.defer_fn(function()
      self:enqueue(own == edits and function()
        self:refresh()
      end or nil)
    end, PAUSE)
  end)
end

---@param model integer
---@param params { from?: table, at?: integer } as for `tpda/simulate`
function M.open(model, params)
  client.request(model, 'tpda/simulate', params, function(scene, server)
    if not scene or scene.refused then
      return client.notify(scene and scene.message or HAS_ERRORS)
    end
    api.nvim_set_hl(0, 'TpdaChanged', { link = 'Changed', default = true })
    local self = setmetatable({
      split = Split.open(model, { name = 'simulator', height = 24, tall = true }),
      scene = scene,
      encoding = server.offset_encoding,
      chosen = { history = scene.history, at = scene.at },
      all = false,
      busy = false,
      queue = {},
    }, Simulator)
    self:bind()
    vim.bo[self.split.buffer].filetype = 'tpdasimulator'
    self:draw()
  end)
end

--- Opens on the run that the hover at the cursor shows.
---@param model integer
function M.open_hover(model)
  local server, window = client.of(model), vim.fn.bufwinid(model)
  if server and window ~= -1 then
    window = api.nvim_get_current_buf() == model and 0 or window
    M.open(model, { from = { hover = vim.lsp.util.make_position_params(window, server.offset_encoding).position } })
  end
end

return M
