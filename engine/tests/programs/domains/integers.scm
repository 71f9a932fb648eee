;; What each domain keeps of an integer.

(define (coin) (= (random 2) 0))
(define (up i) (if (coin) (up (+ i 1)) i))
(define high (up 10))
;? [domain=const] high is integer ;? [domain=sign] high is integer from 1 up ;? [domain=interval] high is integer from 10 up

(define last (do ((i 0 (+ i 1))) ((>= i 100) i))) ;? [domain=interval] last is 100

(define few (cond ((coin) 1) ((coin) 2) (else 5)))
;? [domain=set:3] few is 1, 2 or 5 ;? [domain=set:2] few is integer ;? [domain=interval] few is integer from 1 to 5
(when (<= 0 few 3)
  (let ((inside few)) inside)) ;? [domain=interval+set:3] inside is 1 or 2
(define rest (modulo high 3)) ;? [domain=interval+set:3] rest is 0, 1 or 2

;; A comparison narrows both of its operands.
(let ((a (random 10)) (b (random 10)))
  (when (< a b)
    (let ((lesser a) (greater b)) b)))
;? [domain=interval] lesser is integer from 0 to 8 ;? [domain=interval] greater is integer from 1 to 9

;; Nothing wraps.
(define huge (* high 9223372036854775807))
(define verdict (if (> huge 0) 'positive "negative")) ;? [domain=sign] verdict kinds symbol

(define (any-real) (- (random 1.0) 0.5))
(define (norm x y) (sqrt (+ (* x x) (expt y 2))))
(define distance (norm (any-real) (any-real))) ;? distance has complex ;? [domain=sign] distance lacks complex
(define root (sqrt (* (any-real) (any-real)))) ;? [domain=sign] root has complex
