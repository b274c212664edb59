[(process) (block)] @fold
