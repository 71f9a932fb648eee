(define (describe flag)
  (if flag
      "yes \x1b;[31m"
      'no))
(define 𝑥 (describe (read)))
(display 𝑥)
