(process body: (_) @class.inside) @class.around
(rule) @function.inside @function.around
[(parameter) (part)] @parameter.inside
[(comment) (doc_comment)] @comment.inside
[(comment) (doc_comment)]+ @comment.around
