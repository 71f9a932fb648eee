;; A recursive macro with no rule that ends the recursion.
(define-syntax count-down
  (syntax-rules ()
    ((_ n) (if (= n 0) 'done (count-down (- n 1))))))  ;? refused the macro `count-down` keeps expanding
(count-down 3)
