;; Each wrapper needs one more call in the context. `store` remembers them all.
(define (inner a) a)
(define (middle b) (inner b))
(define (outer c) (middle c))
(define two (outer 2))
(define one (outer 1))
;? one is integer
;? [alloc=2cfa] one is integer ;? [alloc=3cfa] one is 1
;? [alloc=stack:2] one is integer ;? [alloc=stack:3] one is 1
;? [alloc=cpa] one is integer ;? [alloc=store] one is 1
;? [alloc=0cfa,outer=stack:1,middle=stack:2,inner=stack:3] one is 1
;? [alloc=stack:3,middle=0cfa] one is integer
