(define (sum-to n)
  (do ((i 1 (+ i 1)) (total 0 (+ total i)))
      ((> i n) total)))
(define unrelated "text")
(define sum (sum-to 10)) ;? [alloc=concrete] sum is 55 ;? sum is integer ;? [alloc=uni] sum has string
