;; The calls have their own contexts. It takes a precise continuation address to keep their returns apart too.
(define (echo it) it)
(define (pair-up)
  (let* ((early (echo 1)) ;? [alloc=1cfa] early is 1 ;? [alloc=1cfa kont=aac] early is 1
         ;? [alloc=1cfa kont=mono] early has string
         (late (echo "one")))
    (cons early late)))
(pair-up)
