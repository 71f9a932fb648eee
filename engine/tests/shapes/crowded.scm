;; Each line doubles the ways in which the variables can share `seed`'s object.
(define (tangle seed) ;? crowded
  (let* ((fresh (vector 1)) ;? escapes result ;? cells 1
         (a (if (zero? (random 2)) seed fresh))
         (b (if (zero? (random 2)) seed fresh))
         (c (if (zero? (random 2)) seed fresh))
         (d (if (zero? (random 2)) seed fresh))
         (e (if (zero? (random 2)) seed fresh))
         (f (if (zero? (random 2)) seed fresh))
         (g (if (zero? (random 2)) seed fresh))
         (h (if (zero? (random 2)) seed fresh))
         (all (list a b c d e f g h))) ;? may a h
    (car all)))

(define (caller)
  (let* ((mine (vector 2))
         (apart (vector 3)) ;? local ;? cells 1
         (got (tangle mine)))
    (and (eq? got mine) (vector-ref apart 0)))) ;? may got mine ;? never apart got
(caller)
