//! `:help`.

use absdb_sessions::Manual;

use super::{KEYWORD, PLAIN, Page, STRONG, VALUE, cell};

/// The width of the column of commands. A longer one has its summary on the next line.
const SYNOPSIS_WIDTH: usize = 22;

impl Page {
    pub(super) fn commands(&mut self, commands: &[Manual]) {
        for group in commands.chunk_by(|a, b| a.group == b.group) {
            self.line(STRONG, group[0].group);
            for manual in group {
                let synopsis = format!("  {}", manual.synopsis());
                let mut column = synopsis.len();
                self.put(KEYWORD, synopsis);
                if column >= SYNOPSIS_WIDTH {
                    self.end();
                    column = 0;
                }
                self.put(PLAIN, " ".repeat(SYNOPSIS_WIDTH - column)).line(PLAIN, manual.text[0]);
            }
        }
        self.end();
        self.lines("A unique prefix of a command is enough, and :help COMMAND says more.");
        self.lines("Any other line is code: a definition extends the program, and an expression is analysed.");
    }

    pub(super) fn manual(&mut self, manual: &Manual, choices: &[(&str, &str)]) {
        self.line(KEYWORD, manual.synopsis());
        manual.text.iter().for_each(|line| self.line(PLAIN, format!("  {line}")));
        self.table(4, choices.iter().map(|(name, purpose)| [cell(VALUE, name), cell(PLAIN, purpose)]));
    }
}
