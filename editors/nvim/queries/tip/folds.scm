[
  (function_definition)
  (block)
  (record)
  (array)
  (comment)
] @fold
