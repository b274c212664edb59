if exists('b:current_syntax')
  finish
endif

syntax keyword xtaDeclaration process system state init trans clock chan int bool void scalar struct typedef
syntax keyword xtaModifier const meta urgent commit broadcast priority
syntax keyword xtaKeyword select guard sync assign if else for while do return forall exists and or not imply
syntax match xtaNumber /\<\%(\d\+\|true\|false\)\>/
syntax match xtaComment "//.*" contains=@Spell
syntax region xtaComment start="/\*" end="\*/" contains=@Spell

highlight default link xtaDeclaration Type
highlight default link xtaModifier StorageClass
highlight default link xtaKeyword Keyword
highlight default link xtaNumber Number
highlight default link xtaComment Comment

let b:current_syntax = 'xta'
