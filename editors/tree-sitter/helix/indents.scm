[(body) (block)] @indent
"}" @outdent
