;;; Multiple values, continuations, exceptions, parameters, promises and boxes.

(define (call-with-values producer consumer)
  (%apply-values consumer (producer)))

;; The calls of dynamic-wind that control is within, as a chain from the innermost, or #f.
(define-state %extent #f)

(define-record-type extent (%make-extent enter leave outer depth) %extent?
  (enter %extent-enter) (leave %extent-leave) (outer %extent-outer) (depth %extent-depth))

(define (dynamic-wind enter body leave)
  (enter)
  (let ((outer %extent))
    (set! %extent (%make-extent enter leave outer (if outer (+ (%extent-depth outer) 1) 1)))
    (let ((result (body)))
      (set! %extent outer)
      (leave)
      result)))

(define (%while-swapped swap! body)
  (dynamic-wind swap! body swap!))

;; Leaves and enters extents until control is within `goal`.
(define (%travel goal)
  (let ((here %extent))
    (cond ((eq? here goal))
          ((and here (or (not goal) (>= (%extent-depth here) (%extent-depth goal))))
           (set! %extent (%extent-outer here))
           ((%extent-leave here))
           (%travel goal))
          (goal
           (%travel (%extent-outer goal))
           ((%extent-enter goal))
           (set! %extent goal)))))

(define (call-with-current-continuation receiver)
  (let* ((return (%continuation))
         (extent %extent)
         (continuation (case-lambda
                         ((value) (%travel extent) (return value))
                         (several (%travel extent) (return (apply values several))))))
    (receiver continuation)))

(define exit
  (case-lambda
    (() (exit #t))
    ((status) (%travel #f) (emergency-exit status))))

(define call/cc call-with-current-continuation)
(define call-with-escape-continuation call-with-current-continuation)
(define call/ec call-with-current-continuation)

(define-record-type error-object (%error-object message irritants category) error-object?
  (message %error-message) (irritants %error-irritants) (category %error-category))

(define (raise object)
  (%signal object (%fault) #f)
  (%unreachable))

(define (raise-continuable object)
  (%signal object (%fault) #t))

(define (error message . irritants)
  (%signal (%error-object message irritants 'other) (%fault) #f)
  (%unreachable))

(define assertion-violation error)
(define error? error-object?)

;; In (error 'who "message" irritant ...), the message comes second.
(define (%names-culprit? object)
  (let ((irritants (%error-irritants object)))
    (and (not (string? (%error-message object))) (pair? irritants) (string? (car irritants)))))

(define (error-object-message object)
  (if (%names-culprit? object) (%trusted (car (%error-irritants object))) (%error-message object)))

(define (error-object-irritants object)
  (if (%names-culprit? object) (%trusted (cdr (%error-irritants object))) (%error-irritants object)))

(define (condition/report-string object)
  (call-with-output-string
    (lambda (port)
      (display (error-object-message object) port)
      (for-each (lambda (irritant) (write-char #\space port) (write irritant port)) (error-object-irritants object)))))

(define (file-error? object)
  (and (error-object? object) (eq? (%error-category object) 'file)))

(define (read-error? object)
  (and (error-object? object) (eq? (%error-category object) 'read)))

;; What a handler sees of a raised object. A failure of the machine's own becomes an error object.
(define (%condition raised)
  (if (%fault? raised) (%error-object (%fault-message raised) '() (%fault-category raised)) raised))

(define (with-exception-handler handler body)
  (let ((outer (%handler)))
    (%with-handler
      (lambda (raised fault continuable?)
        (%with-handler outer
          (lambda ()
            (let* ((condition (%condition raised)) (answer (handler condition)))
              (unless continuable?
                (%signal (%error-object "a handler returned from the raise of" (list condition) 'other) fault #f)
                (%unreachable))
              answer))))
      ;; The call itself may fail, and must do so under the new handler.
      (lambda () (body)))))

;; `choose` gets the condition and a procedure that passes it on, and runs as the guard's own tail call.
(define (%guard body choose)
  (let ((outer (%handler)) (extent %extent))
    (define (attempt)
      (let* ((abandon (%continuation))
             (result (%with-handler
                       (lambda (raised fault continuable?)
                         (%offer (%condition raised) choose abandon extent)
                         (%with-handler outer (lambda () (%signal raised fault continuable?))))
                       body)))
        (lambda () result)))
    ((attempt))))

;; Runs a guard's clauses in the guard's place. Returns, where the condition was raised, only if none applies.
(define (%offer condition choose abandon extent)
  (let ((decline (%continuation)) (raised-within %extent))
    (%travel extent)
    (abandon (lambda () (choose condition (lambda () (%travel raised-within) (decline #f)))))))

;; Besides reading and setting, a parameter answers (parameter 'convert value) and (parameter 'swap 'for value).
;; Every clause gives a value of the parameter, because the analysis merges the results of one procedure.
(define-syntax %parameter
  (syntax-rules ()
    ((_ current (new store) converted)
     (case-lambda
       (() current)
       ((new) (let ((new converted)) store new))
       ((request new) converted)
       ((request preposition new) (let ((old current)) store old))))))

(define make-parameter
  (case-lambda
    ((value)
     (let ((parameter (%parameter value (new (set! value new)) new)))
       parameter))
    ((initial convert)
     (let* ((value (convert initial))
            (parameter (%parameter value (new (set! value new)) (convert new))))
       parameter))))

(define current-input-port (%parameter (%current-input) (port (%set-current-input! port)) port))
(define current-output-port (%parameter (%current-output) (port (%set-current-output! port)) port))
(define current-error-port (%parameter (%current-error) (port (%set-current-error! port)) port))

;; `result` is () until the promise is forced, and then a list of its value. The thunk of a chained promise gives
;; another promise, whose work this one takes over.
(define-record-type promise (%promise thunk chained? result) promise?
  (thunk %promise-thunk %set-promise-thunk!)
  (chained? %promise-chained? %set-promise-chained!)
  (result %promise-result %set-promise-result!))

(define (make-promise value)
  (if (promise? value) value (%promise (lambda () value) #f (list value))))

(define (force promise)
  (if (promise? promise)
      (let retry ()
        (let ((result (%promise-result promise)))
          (if (pair? result)
              (car result)
              (let* ((chained? (%promise-chained? promise)) (outcome ((%promise-thunk promise))))
                (cond ((pair? (%promise-result promise)))
                      (chained? (%take-over! promise outcome))
                      (else (%set-promise-result! promise (list outcome))))
                (retry)))))
      promise))

(define (%take-over! promise next)
  (%set-promise-result! promise (%promise-result next))
  (%set-promise-thunk! promise (%promise-thunk next))
  (%set-promise-chained! promise (%promise-chained? next))
  (%set-promise-thunk! next (lambda () (force promise)))
  (%set-promise-chained! next #f))

(define-record-type box (box content) box?
  (content unbox set-box!))

;; All that the analysis cannot see: it calls whatever it has been given, and raises, any number of times.
(define (%unknown-code)
  (let again ()
    (cond ((%any) (%escape (%call-escaped)) (again))
          ((%any) (%signal (%any) (%any) #f) (again))
          (else (%any)))))

