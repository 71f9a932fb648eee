;; The analysis of a program ends even if the program does not.
(let again ((n 0))  ;? n is integer
  (again (+ n 1)))  ;? runs for ever ;? result is nothing
