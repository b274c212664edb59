; These captures are known to both Neovim and Helix. In both, the last pattern that matches wins.

(name) @variable
(number) @constant.numeric
(comment) @comment
(doc_comment) @comment.line.documentation

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";" ":" "."] @punctuation.delimiter
["+" "-" "*" "/" "%" "<" "<=" "==" "!=" ">=" ">" "&&" "||" "!" "->" ":=" "=" ".." "?"] @operator

["const" "clock" "symbol" "int" "bool" "state" "process" "sync" "assert" "measure"] @keyword.storage.type
["initial" "urgent" "committed"] @keyword.storage.modifier
[
  "invariant" "tagged" "when" "do" "push" "pop" "if" "then" "else" "while" "for" "in"
  "always" "never" "possible" "eventually" "leads" "to" "within" "max" "min" "forall" "exists"
] @keyword.control
"inf" @constant.builtin
(attribute _ @attribute)

((variable name: (name) @constant.builtin.boolean)
  (#any-of? @constant.builtin.boolean "true" "false"))

(constant name: (name) @constant)
(parameter name: (name) @variable.parameter)

(states name: (name) @type)
(rule source: (name) @type)
(rule target: (name) @type)
(states tag: (name) @tag)

(rule label: (name) @function)
(part label: (name) @function)

(symbols name: (name) @string.special.symbol)
(push symbol: (name) @string.special.symbol)
(pop symbol: (name) @string.special.symbol)

(process name: (name) @constructor)
(part process: (name) @constructor)
(member process: (name) @constructor)
