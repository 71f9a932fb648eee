;; What fails within eval reaches a handler as an error object.
(define (attempt form)
  (guard (problem ((error-object? problem) 'caught))
    (eval form (interaction-environment))))

(display (list (attempt '(if)) (attempt '(car 1)))) ;? prints (caught caught)
