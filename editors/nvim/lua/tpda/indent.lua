-- Indents by braces, and by one more level on the later lines of a declaration.

local M = {}

--- A line without its comments and quoted names.
---@param line integer
---@return string
local function code(line)
  local text = vim.fn.getline(line):gsub('`[^`]*`', 'x'):gsub('/%*.-%*/', ''):gsub('//.*', ''):gsub('/%*.*', '')
  return (text:gsub('%s+$', ''))
end

--- Whether the character at a place is in a comment or a quoted name.
---@param line integer
---@param column integer
---@return boolean
local function is_inert(line, column)
  local name = vim.fn.synIDattr(vim.fn.synID(line, column, 0), 'name')
  return name:find('Comment$') ~= nil or name == 'tpdaQuoted'
end

--- Whether a line starts within a block comment.
---@param line integer
---@return boolean
local function is_within_comment(line)
  return is_inert(line, 1) and not vim.fn.getline(line):find('^%s*/[/*]') and not vim.fn.getline(line):find('^`')
end

--- The last line with code before this one, or 0.
---@param line integer
---@return integer
local function previous(line)
  repeat
    line = vim.fn.prevnonblank(line - 1)
  until line == 0 or code(line):find('%S') and not is_within_comment(line)
  return line
end

--- Whether a new declaration follows this line.
---@param line integer
---@return boolean
local function is_boundary(line)
  local text = code(line)
  for _, pattern in ipairs({ ';$', '%f[%w]process%s.*[{}]$', '^[{}]$', '^%s*@%w+%s*%b()$' }) do
    if text:find(pattern) then
      return true
    end
  end
  return line == 0
end

--- The line of the brace that the one starting this line closes, or 0.
---@param line integer
---@return integer
local function opening(line)
  vim.fn.cursor(line, 1)
  return vim.fn.searchpair('{', '', '}', 'bnW', function()
    return is_inert(vim.fn.line('.'), vim.fn.col('.')) and 1 or 0
  end)
end

--- The 'indentexpr'.
---@param line integer
---@return integer
function M.of(line)
  if is_within_comment(line) then
    return -1
  elseif code(line):find('^%s*}') then
    return vim.fn.indent(opening(line))
  end
  local above = previous(line)
  if above == 0 then
    return 0
  elseif code(above):find('{$') then
    return vim.fn.indent(above) + vim.fn.shiftwidth()
  elseif not is_boundary(above) then
    local continues = is_boundary(previous(above)) and not code(line):find('^%s*{')
    return vim.fn.indent(above) + (continues and vim.fn.shiftwidth() or 0)
  end
  local ends_declaration = code(above):find(';$')
  while ends_declaration and not is_boundary(previous(above)) do
    above = previous(above)
  end
  return vim.fn.indent(above)
end

return M
