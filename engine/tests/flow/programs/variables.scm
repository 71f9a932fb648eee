;; An assignment replaces what a variable held, and a call adds what its callees may write.
(define item 1)                            ;? dead item
(define (spoil!) (set! item 'spoiled))
(define (harmless) (display "hello"))
(define (indirectly) (spoil!))
(set! item "one")
(harmless)
(string-length item)                       ;? item is "one" ;? item from 6 ;? ruled out type
(if (zero? (random 2)) (indirectly))
(display item)                             ;? item is "one" or 'spoiled ;? item from 3 6

(define verbose #t)
(harmless)
(set! verbose #f)
(if verbose
    (car item))                            ;? unreachable ;? ruled out type

(define (total-of items)
  (let ((total #f)                         ;? dead total
        (unused (* 2 3)))                  ;? dead unused
    (set! total 0)                         ;? live items
    (for-each (lambda (item) (set! total (if total item 0))) items)
    (* total 2)))                          ;? total from 21 22 ;? live total ;? ruled out type
(total-of '(1 2))

;; The closure captures the name that `vector-ref` has narrowed, and narrows it again.
(define (count-to limit items)
  (vector-ref items limit)                 ;? alarm bounds
  (let next ((index 0))
    (if (= index limit)
        (+ limit 1)                        ;? limit from 27
        (- (next (+ index 1))))))
(count-to 0 (vector 1 2 3))
(count-to 2 (vector 1 2 3))
