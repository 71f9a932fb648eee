//! Positions as the protocol has them: sources, lines from 0 or 1, and columns in UTF-16 code units.

use std::fs;
use std::path::{self, Path};

use absdb_engine::{Position, Program};
use absdb_sessions::Error;
use serde::Deserialize;
use serde_json::{Value, json};

pub struct Places {
    pub first_line: u32,
    pub first_column: u32,
}

/// A file as the client names it. A reference is the file's number in the program, plus one.
#[derive(Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Source {
    path: Option<String>,
    source_reference: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SourceRequest {
    source: Option<Source>,
    source_reference: Option<usize>,
}

impl Default for Places {
    fn default() -> Self {
        Self { first_line: 1, first_column: 1 }
    }
}

impl Places {
    /// An object with the `source`, `line` and `column` of a position.
    pub fn locate(&self, program: &Program, at: &Position) -> Value {
        let Some(line) = program.line(at.file, at.line) else { return json!({ "line": 0, "column": 0 }) };
        let column: usize = line.chars().take(at.column as usize - 1).map(char::len_utf16).sum();
        let (line, column) = (at.line - 1 + self.first_line, column + self.first_column as usize);
        json!({ "source": source(&at.path, at.file), "line": line, "column": column })
    }

    /// The same for the start of the program.
    pub fn start(&self, program: &Program) -> Value {
        match program.paths().next() {
            Some(path) => json!({ "source": source(path, 0), "line": self.first_line, "column": self.first_column }),
            None => json!({ "line": 0, "column": 0 }),
        }
    }

    /// The client's line, counted from 1.
    pub fn line(&self, line: u32) -> u32 {
        line.saturating_add(1 - self.first_line)
    }

    pub fn text(&self, program: &Program, request: SourceRequest) -> Result<Value, Error> {
        let source = request.source.unwrap_or(Source { path: None, source_reference: request.source_reference });
        let file = source.file_in(program)?;
        let lines: Vec<&str> = (1..).map_while(|line| program.line(file, line)).collect();
        Ok(json!({ "content": lines.join("\n") }))
    }
}

impl Source {
    /// The same for all the ways in which a client may name one file.
    pub fn canonical(self) -> Self {
        if matches!(self.source_reference, Some(1..)) {
            return Self { path: None, ..self };
        }
        let real = self.path.as_ref().and_then(|path| fs::canonicalize(path).ok()?.into_os_string().into_string().ok());
        Self { path: real.or(self.path), source_reference: None }
    }

    /// The number of the program's file that this is, by whichever path it was loaded.
    pub fn file_in(&self, program: &Program) -> Result<usize, Error> {
        let found = match (self.source_reference, &self.path) {
            (Some(reference @ 1..), _) => (reference <= program.paths().count()).then(|| reference - 1),
            (_, Some(path)) => {
                let real = fs::canonicalize(path).ok();
                program
                    .paths()
                    .position(|known| known == path || real.is_some() && fs::canonicalize(known).ok() == real)
            }
            _ => None,
        };
        found.ok_or_else(|| Error::new("this file is not part of the program"))
    }
}

/// Typed code, and a file that only a saved session holds, have no path that an editor could open.
fn source(path: &str, file: usize) -> Value {
    let name = Path::new(path).file_name().map_or(path.into(), |name| name.to_string_lossy());
    match path::absolute(path) {
        Ok(path) if path.is_file() => json!({ "name": name, "path": path.to_string_lossy() }),
        _ => json!({ "name": name, "sourceReference": file + 1 }),
    }
}
