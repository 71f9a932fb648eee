;; A type test narrows its variable on each branch, so none of these calls can fail.
;; Try :break size, :continue and a few times :step, and watch the frontier fork.

(define (size thing)
  (cond ((string? thing) (string-length thing))
        ((pair? thing) (+ 1 (size (cdr thing))))
        ((vector? thing) (vector-length thing))
        (else 0)))

(display (+ (size "four") (size (list 1 2)) (size (vector 'a))))
