;; Each of these fails whenever it is reached, and is reported where the program calls it.
(define (try choice)
  (case choice
    ((0) 'fine)
    ((1) (car 5))                                       ;? certain type
    ((2) (vector-ref (vector 1 2) 2))                   ;? certain bounds
    ((3) (/ choice 0))                                  ;? certain division
    ((4) (try))                                         ;? certain arity
    ((5) (choice))                                      ;? certain not-callable
    ((6) (error 'try "no such choice" choice))          ;? certain raise
    (else (map car '(1)))))                             ;? certain type

(try (random 1))
