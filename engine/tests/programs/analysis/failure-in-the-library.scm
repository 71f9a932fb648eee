;; A failure inside a library procedure is placed at the user's call.
(define items (cons 1 2))
(reverse items)  ;? certain type ;? fails cdr needs a pair, but got 2
