if exists('b:current_syntax')
  finish
endif

syntax match tcheckerDeclaration /^\s*\zs\%(system\|process\|event\|clock\|int\|location\|edge\|sync\)\ze\s*:/
syntax match tcheckerKeyword /\<\%(if\|then\|else\|end\|while\|do\|local\|nop\)\>/
syntax match tcheckerAttribute /\<\%(initial\|urgent\|committed\|invariant\|labels\|provided\|do\|push\|pop\)\ze\s*:/
syntax match tcheckerNumber /\<\d\+\>/
syntax match tcheckerComment /#.*/ contains=@Spell

highlight default link tcheckerDeclaration Type
highlight default link tcheckerKeyword Keyword
highlight default link tcheckerAttribute Identifier
highlight default link tcheckerNumber Number
highlight default link tcheckerComment Comment

let b:current_syntax = 'tchecker'
