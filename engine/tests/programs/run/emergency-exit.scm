;; An emergency exit leaves no extent.
(dynamic-wind list (lambda () (emergency-exit #f)) (lambda () (display "never")))  ;? exits 1
