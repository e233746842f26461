;;; grecs-mode.el --- Edit grecs configuration files  -*- lexical-binding: t -*-

;;; Commentary:

;; Highlighting for the files of GNU Dico, Direvent, Pies and Mailutils, and
;; grecs-lsp for Eglot.  For other names, start the file with
;; "# -*- mode: grecs -*-".

;;; Code:

(defvar eglot-server-programs)

(defvar grecs-mode-syntax-table
  (let ((table (make-syntax-table)))
    (modify-syntax-entry ?# "<" table)
    (modify-syntax-entry ?\n ">" table)
    (modify-syntax-entry ?/ ". 124" table)
    (modify-syntax-entry ?* ". 23b" table)
    (modify-syntax-entry ?' "." table)
    table))

(defun grecs--mark-heredoc ()
  "Make a string of the here-document whose start has just been matched."
  (let ((start (match-beginning 0))
        (closing (concat "^[ \t]*\\(" (regexp-quote (match-string 1)) "\\);?[ \t]*$")))
    (when (and (not (nth 8 (save-excursion (syntax-ppss start))))
               (re-search-forward closing nil t))
      (put-text-property start (1+ start) 'syntax-table (string-to-syntax "|"))
      (put-text-property (1- (match-end 1)) (match-end 1) 'syntax-table (string-to-syntax "|"))
      (put-text-property start (point) 'syntax-multiline t))))

(defconst grecs--propertize
  (syntax-propertize-rules
   ("[[:alnum:]_.:@-]\\([/*]+\\)" (1 ".")) ; within a word, these start no comment
   ("<<-? ?[\\\"]?\\([[:alpha:]_][[:alnum:]_-]*\\)" (0 (ignore (grecs--mark-heredoc))))))

(defconst grecs--keywords
  '(("^[ \t]*\\(#\\(?:include\\|include_once\\|line\\)[ \t].*\\)" 1 font-lock-preprocessor-face t)
    ("\\(?:^\\|[;{}]\\)[ \t]*\\([[:alpha:]_][[:alnum:]_-]*\\)" 1 font-lock-keyword-face)
    ("[ \t(,]\\(-?[0-9]+\\|yes\\|no\\|true\\|false\\)[ \t;,)]" 1 font-lock-constant-face)))

;;;###autoload
(define-derived-mode grecs-mode prog-mode "grecs"
  "Major mode for grecs configuration files."
  (setq-local comment-start "# "
              indent-tabs-mode nil
              font-lock-defaults '(grecs--keywords)
              syntax-propertize-function grecs--propertize)
  (add-hook 'syntax-propertize-extend-region-functions #'syntax-propertize-multiline t t))

;;;###autoload
(add-to-list 'auto-mode-alist '("/\\(?:dicod\\|direvent\\|mailutils\\|pies\\|\\.grecs\\)\\.conf\\'" . grecs-mode))

(with-eval-after-load 'eglot
  (add-to-list 'eglot-server-programs '(grecs-mode "grecs-lsp")))

(provide 'grecs-mode)
;;; grecs-mode.el ends here
