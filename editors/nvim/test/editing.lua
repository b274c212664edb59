-- What needs no server: highlighting, comments, indentation and help.

local t = require('support')

local function group_at(text)
  t.go_to(text)
  return vim.fn.synIDattr(vim.fn.synID(vim.fn.line('.'), vim.fn.col('.'), 1), 'name')
end

local function fill(text)
  t.open('retry.tpda')
  vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(text, '\n'))
end

local indented = [[
const N = 2;
/* a { comment
     that keeps its shape */
process P[i in 1..N] { // }
  int n in [0, 3);
  initial state `}`;
  @allow(zeno)
  go: p -> q
    when n < 3
    do if n > 0 {
      n := 0,
      m := 1
    } else {
      n := 1
    };
  // A comment.
  q -> p;
}
@allow(zeno) process Q { initial state s; }
long: p -> q
  when x > 1;
clock x;]]

return {
  {
    'both parts of the language are highlighted',
    function()
      fill('/// doc\nprocess P { committed state s; go: s -> s when x in [LO: 1) do if n {pop a};}\nstate sync, for;')
      local expected = {
        ['/// doc'] = 'tpdaDocComment',
        process = 'tpdaDeclaration',
        committed = 'tpdaModifier',
        ['go:'] = 'tpdaLabel',
        ['->'] = 'tpdaOperator',
        LO = '',
        ['1)'] = 'tpdaNumber',
        ['if n'] = 'tpdaKeyword',
        pop = 'tpdaKeyword',
        ['sync,'] = '',
        ['for;'] = '',
      }
      for text, group in pairs(expected) do
        t.equal({ text, group_at(text) }, { text, group })
      end
    end,
  },
  {
    'the words of queries are highlighted only there',
    function()
      fill('assert never forall i in 1..N: deadlock\nmeasure max P.time when a;\nassert -> always; clock depth;')
      local expected = {
        ['assert never'] = 'tpdaDeclaration',
        never = 'tpdaQueryWord',
        forall = 'tpdaQueryWord',
        ['N:'] = 'tpdaQuery',
        deadlock = 'tpdaBuiltIn',
        measure = 'tpdaDeclaration',
        max = 'tpdaQueryWord',
        time = 'tpdaQuery',
        when = 'tpdaKeyword',
        ['assert ->'] = '',
        always = '',
        depth = '',
      }
      for text, group in pairs(expected) do
        t.equal({ text, group_at(text) }, { text, group })
      end
    end,
  },
  {
    'truth values are highlighted where they are no names',
    function()
      fill('bool a = true;\nbool -> false;\nurgent sync P.go;\n@allow(zeno) process P { p -> p do a := false for i; }')
      local expected = {
        ['bool a'] = 'tpdaDeclaration',
        ['true;'] = 'tpdaBoolean',
        ['bool ->'] = '',
        ['false;'] = '',
        sync = 'tpdaDeclaration',
        process = 'tpdaDeclaration',
        ['false for'] = 'tpdaBoolean',
        ['for i'] = 'tpdaKeyword',
      }
      for text, group in pairs(expected) do
        t.equal({ text, group_at(text) }, { text, group })
      end
    end,
  },
  {
    'gcc comments a line',
    function()
      fill('clock x;')
      t.keys('gcc')
      t.equal(t.text(), '// clock x;')
    end,
  },
  {
    'lines are indented by braces and within a declaration',
    function()
      fill((indented:gsub('\n +', '\n'):gsub('that keeps', '     %0')))
      vim.cmd('silent normal! gg=G')
      t.equal(t.text(), indented)
      fill('')
      t.keys('iprocess P {<CR>clock x;<CR>}<Esc>')
      t.equal(t.text(), 'process P {\n  clock x;\n}')
    end,
  },
  {
    ':help finds the plugin, and its tags are current',
    function()
      vim.cmd.help('tpda')
      local folder, copy = vim.fn.expand('%:p:h'), vim.env.SCRATCH .. '/doc'
      vim.fn.mkdir(copy)
      assert(vim.uv.fs_copyfile(folder .. '/tpda.txt', copy .. '/tpda.txt'))
      vim.cmd.helptags(copy)
      t.equal(vim.fn.readfile(folder .. '/tags'), vim.fn.readfile(copy .. '/tags'))
    end,
  },
}
