;; Exiting leaves every extent first.
(dynamic-wind
  (lambda () (display "in "))
  (lambda () (exit 7) (display "never"))  ;? exits 7
  (lambda () (display "out")))            ;? prints in out ;? no alarms
