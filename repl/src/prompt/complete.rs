//! Tab completion. What a command's arguments complete to follows from the words of its usage.

use std::fs;

use absdb_engine::{AllocSpec, Language, Program};
use absdb_sessions::Manual;
use rustyline::completion::Pair;

use crate::text::escape;

/// Where the word at the end of `line` starts, and what it could become.
pub fn candidates(line: &str, program: &Program) -> (usize, Vec<Pair>) {
    let (start, mut words) = words(line, program);
    words.retain(|word| word.starts_with(&line[start..]) && *word == escape(word));
    words.sort();
    words.dedup();
    let pair = |word: String| {
        let folders = word.trim_end_matches('/').rfind('/').filter(|_| line[start..].contains('/'));
        Pair { display: word[folders.map_or(0, |slash| slash + 1)..].to_owned(), replacement: word }
    };
    (start, words.into_iter().map(pair).collect())
}

fn words(line: &str, program: &Program) -> (usize, Vec<String>) {
    let after = |separators: &str| {
        line.rfind(|c: char| c.is_ascii_whitespace() || separators.contains(c)).map_or(0, |at| at + 1)
    };
    let names = |prefix: &str| Manual::all().iter().map(|manual| format!("{prefix}{}", manual.name)).collect();
    let code = || match program.language() {
        Language::Julia => {
            let names = program.variable_names().into_iter().chain(program.function_names());
            (after("()[]{},;:=+-*/\\^%<>&|?$\"'."), names.filter(|name| !name.contains(['@', '-'])).collect())
        }
        _ => (after("()[]'`,"), program.variable_names()),
    };
    let Some(command) = line.trim_start().strip_prefix(':') else { return code() };
    let Some((name, arguments)) = command.split_once(' ') else { return (after(""), names(":")) };
    let Ok(manual) = Manual::find(name) else { return (0, Vec::new()) };

    let index =
        arguments.split_whitespace().count() - usize::from(!line.ends_with(' ') && !arguments.trim().is_empty());
    let usage: Vec<_> = manual.usage.split(" | ").map(|form| form.split(' ').collect::<Vec<_>>()).collect();
    let expected = usage.iter().filter_map(|form| form.get(index).or(form.last()));
    let mut found = Vec::new();
    for word in expected.flat_map(|word| word.trim_matches(['[', ']', '.']).split('|')) {
        match word {
            "EXPR" => return code(),
            "FILE" => return (after(""), paths(&line[after("")..])),
            "SPEC" => {
                found.extend(spellings(AllocSpec::choices()).chain(["1cfa", "2cfa"].map(String::from)));
                if line[..after("+,=")].ends_with(',') {
                    found = program.function_names().iter().map(|name| format!("{name}=")).collect();
                }
                return (after("+,="), found);
            }
            "KONT" | "DOMAIN" => return (after("+"), spellings(manual.choices()).collect()),
            "NAME" => found.extend(spellings(manual.choices())),
            "COMMAND" => found.extend::<Vec<_>>(names("")),
            "FUNCTION" => found.extend(program.function_names()),
            "VAR" => found.extend(program.variable_names()),
            "CONDITION" => {
                found.extend(program.variable_names());
                found.extend(["has", "lacks", "and", "context", "hits"].map(String::from));
            }
            _ if !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_lowercase()) => found.push(word.to_owned()),
            _ => {}
        }
    }
    (after(""), found)
}

/// `call:K` completes to `call:`.
fn spellings(choices: Vec<(&'static str, &str)>) -> impl Iterator<Item = String> {
    choices.into_iter().map(|(name, _)| name.trim_end_matches(|c: char| c.is_ascii_uppercase()).to_owned())
}

fn paths(typed: &str) -> Vec<String> {
    let (folder, name) = typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1));
    let real = match (folder.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => std::path::Path::new(".").join(folder),
    };
    let files = fs::read_dir(real).into_iter().flatten().flatten();
    let path = |file: fs::DirEntry| {
        let found =
            file.file_name().into_string().ok().filter(|found| !found.starts_with('.') || name.starts_with('.'))?;
        Some(format!("{folder}{found}{}", if file.path().is_dir() { "/" } else { "" }))
    };
    files.filter_map(path).collect()
}

#[cfg(test)]
mod tests {
    use absdb_engine::{Input, Source};

    use super::*;

    fn completions(line: &str) -> Vec<String> {
        let input = Input::new(vec![Source::new("a.scm", "(define (same thing) thing) (define sample 1)")]);
        let program = Program::load(input, &mut |_| unreachable!()).unwrap();
        let (start, pairs) = candidates(line, &program);
        pairs.iter().map(|pair| format!("{}{}", &line[..start], pair.replacement)).collect()
    }

    #[test]
    fn each_place_offers_what_belongs_there() {
        assert_eq!(completions(":cont"), [":continue"]);
        assert_eq!(completions(":break sa"), [":break same"]);
        assert_eq!(completions(":watch sa"), [":watch same", ":watch sample"]);
        assert_eq!(completions(":break same if th"), [":break same if thing"]);
        assert_eq!(completions(":why al"), [":why alarm"]);
        assert_eq!(completions("(+ 1 (samp"), ["(+ 1 (sample"]);
        assert_eq!(completions(":alloc 0cfa,sa"), [":alloc 0cfa,same="]);
        assert_eq!(completions(":alloc 0cfa,same=obj"), [":alloc 0cfa,same=object:"]);
        assert_eq!(completions(":example mer"), [":example merged.scm"]);
        assert_eq!(completions(":graph st"), [":graph states"]);
        assert_eq!(completions(":load src/prompt/comp"), [":load src/prompt/complete.rs"]);
        assert_eq!(completions(":quit "), [""; 0]);
    }
}
