;; Unknown code may call what it is given, and change it.
(define cell (list 1))
(define (visit item) item)  ;? item has any
(when (eq? (read) 'go)      ;? reads stop
  (elsewhere visit cell))   ;? assumes elsewhere is taken to be unknown code ;? calls any
(define head (car cell))    ;? head has any integer
