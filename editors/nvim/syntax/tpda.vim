if exists('b:current_syntax')
  finish
endif

syntax keyword tpdaDeclaration const clock symbol state
syntax keyword tpdaModifier initial urgent
syntax keyword tpdaKeyword when do invariant in push pop
syntax keyword tpdaNumber inf
syntax match tpdaNumber /\<\d[0-9_]*\>\|∞/
syntax match tpdaOperator /->\|:=\|&&\|||\|\.\.\|[<>=!]=\?\|[-+*/%?→≤≥≠∧∨¬∈]/
syntax match tpdaAttribute /@\k\+\%(\s*(\s*\k*\s*)\)\?/

" The words that networks add are names too, so each counts only in its place.
syntax match tpdaDeclaration /\<\%(int\|bool\|process\|sync\)\ze\s\+\%(\%(when\|do\|in\|invariant\)\>\)\@!\%(\k\|`\)/
syntax match tpdaModifier /\<committed\ze\s\+\%(initial\|urgent\|state\)\>/
syntax match tpdaKeyword /\<\%(if\|then\|else\|while\|for\)\>\%(\s*\%([,;:<>=)\]]\|!=\|->\|\%(in\|when\|do\|invariant\)\>\)\)\@!/
syntax match tpdaBoolean /\%(\%(\.\|->\|→\|\<state\)\s*\)\@20<!\<\%(true\|false\)\>\%(\s*\%(->\|→\|[:.[]\)\)\@!/

syntax match tpdaQuoted /`[^`]*`/
syntax match tpdaLabel /\%(\<\k\+\|`[^`]*`\)\ze\s*:=\@!/
syntax region tpdaInterval start=/\%(\%(\<in\|:=\|∈\)\s*\)\@20<=[[(]/ end=/[\])]\|\ze[;{}]/ transparent contains=TOP,tpdaLabel

" The words of queries are names everywhere else.
syntax match tpdaKeyword /\<tagged\ze\s\+\%(\%(when\|do\|in\|invariant\|then\|else\|for\)\>\)\@!\%(\k\|`\)/
syntax region tpdaQuery matchgroup=tpdaDeclaration start=/\%(\%(^\|[;{}/]\)\s*\)\@40<=\<\%(assert\|measure\)\>\%(\s*\%(->\|→\|[:,;=]\)\)\@!/
      \ end=/\ze[;{}]\|^\ze\s*\%(@\|\%(assert\|measure\|const\|clock\|symbol\|state\|initial\|urgent\|process\|sync\)\s\+\%(\k\|`\)\)/
      \ contains=tpdaQueryWord,tpdaBuiltIn,tpdaKeyword,tpdaBoolean,tpdaNumber,tpdaOperator,tpdaQuoted,tpdaComment,tpdaDocComment
syntax match tpdaQueryWord /\%(\<assert\s\+\)\@20<=\%(always\|never\|possible\|eventually\)\>\%(\s*\%([.[&|<>=]\|!=\|leads\s\+to\>\)\)\@!/ contained
syntax match tpdaQueryWord /\%(\<measure\s\+\)\@20<=\%(max\|min\)\>/ contained
syntax match tpdaQueryWord /\.\@1<!\<\%(leads\s\+to\>\|within\ze\s\+\%(\k\|[`(]\)\)/ contained
syntax match tpdaQueryWord /\.\@1<!\<\%(forall\|exists\)\ze\s\+\%(\k\+\|`[^`]*`\)\s*\%(in\>\|∈\)/ contained
syntax match tpdaBuiltIn /\.\@1<!\<\%(deadlock\|depth\|time\)\>\%(\s*[.[]\)\@!/ contained

syntax keyword tpdaTodo TODO FIXME contained
syntax match tpdaComment "//.*" contains=tpdaTodo,@Spell
syntax match tpdaDocComment "////\@!.*" contains=tpdaTodo,@Spell
syntax region tpdaComment start="/\*" end="\*/" contains=tpdaTodo,@Spell
syntax sync minlines=200

highlight default link tpdaDeclaration Type
highlight default link tpdaModifier StorageClass
highlight default link tpdaKeyword Keyword
highlight default link tpdaQueryWord Keyword
highlight default link tpdaBuiltIn Special
highlight default link tpdaBoolean Boolean
highlight default link tpdaNumber Number
highlight default link tpdaOperator Operator
highlight default link tpdaAttribute PreProc
highlight default link tpdaQuoted Identifier
highlight default link tpdaLabel Function
highlight default link tpdaTodo Todo
highlight default link tpdaComment Comment
highlight default link tpdaDocComment SpecialComment

let b:current_syntax = 'tpda'
