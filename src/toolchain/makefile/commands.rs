//! Whether a shell command, which is never run, could matter to the build.

/// Those that write only what they are told to, or what is for the host: `mig` and its kin, and Java.
const PLAIN_PROGRAMS: &str = ": [ awk basename cat cc cd chmod cp cut cygpath date dirname echo expr false fi find g++ gcc git \
    grep head hostname id jar javac ln ls mig mkdir mv ncg nescc-mig nescc-ncg printf pwd readlink realpath rm sed sort svnversion \
    tail test touch tr true uname wc which whoami";
const COPYING_PROGRAMS: &[&str] = &["cp", "ln", "mv", "rm", "sed", "touch"];

pub fn is_source(name: &str) -> bool {
    [".h", ".nc"].iter().any(|ending| name.trim_end_matches(['"', '\'']).ends_with(ending))
}

/// By a guess that errs towards yes.
pub fn may_write_sources(command_line: &str) -> bool {
    let without_streams = command_line.replace(">&", "> ");
    let mut redirected =
        without_streams.split('>').skip(1).filter_map(|rest| rest.split([' ', ';']).find(|it| !it.is_empty()));
    redirected.any(is_source) || without_quotes(&without_streams).split([';', '|', '&']).any(command_may_write_sources)
}

fn command_may_write_sources(command: &str) -> bool {
    let is_prefix = |word: &&str| word.contains('=') || ["if", "then", "else", "!"].contains(word);
    let words: Vec<_> = command.split_ascii_whitespace().skip_while(is_prefix).collect();
    let Some(program) = words.first().and_then(|path| path.rsplit('/').next()) else { return false };
    let is_plain = PLAIN_PROGRAMS.split(' ').any(|plain| plain == program);
    let only_tells = program.ends_with("-config") || words.contains(&"--version");
    !(is_plain || only_tells) || (COPYING_PROGRAMS.contains(&program) && words.into_iter().any(is_source))
}

/// What is quoted does not part commands.
fn without_quotes(text: &str) -> String {
    let mut open = None;
    let unquote = |c| {
        if matches!(c, '"' | '\'') && open.is_none_or(|quote| quote == c) {
            open = open.xor(Some(c));
        }
        if open.is_some() && ";|&".contains(c) { '_' } else { c }
    };
    text.chars().map(unquote).collect()
}
