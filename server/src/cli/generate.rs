//! `hedgerow generate`

use std::io::{self, Write};

use clap::{Command, CommandFactory, ValueEnum};
use clap_complete::Shell;
use clap_mangen::Man;

use super::{Arguments, Status, fail, print};

#[derive(clap::Args)]
pub(super) struct Generate {
    #[arg(value_enum)]
    what: What,
}

#[derive(Clone, Copy, ValueEnum)]
enum What {
    /// Completions for Bash
    Bash,
    /// Completions for Elvish
    Elvish,
    /// Completions for fish
    Fish,
    /// Completions for PowerShell
    Powershell,
    /// Completions for Zsh
    Zsh,
    /// The man page, with every command
    Man,
    /// The JSON Schema of hedgerow.toml
    SettingsSchema,
}

impl Generate {
    pub(super) fn run(self) -> Status {
        let (mut command, mut output) = (Arguments::command(), Vec::new());
        let mut completions = |shell: Shell| {
            clap_complete::generate(shell, &mut command, "hedgerow", &mut output);
            Ok(())
        };
        let written = match self.what {
            What::Bash => completions(Shell::Bash),
            What::Elvish => completions(Shell::Elvish),
            What::Fish => completions(Shell::Fish),
            What::Powershell => completions(Shell::PowerShell),
            What::Zsh => completions(Shell::Zsh),
            What::Man => man_page(command, &mut output),
            What::SettingsSchema => output.write_all(include_bytes!("../../hedgerow.schema.json")),
        };
        match written {
            Ok(()) => print(&String::from_utf8_lossy(&output), Status::Clean),
            Err(error) => fail(&error.to_string()),
        }
    }
}

const LAST_SECTIONS: &str = r#".SH "EXIT STATUS"
0 for no errors, 1 for errors, and 2 when there is no verdict: bad usage, an unreadable root, or a limit reached.
.SH ENVIRONMENT
.TP
.B XML_CATALOG_FILES
OASIS XML catalogs, with spaces between them.
.TP
.B HEDGEROW_CACHE_DIR
The folder for downloaded schemas.
.TP
.B http_proxy, https_proxy, all_proxy, no_proxy, SSL_CERT_FILE
The proxies and certificates for \fBhedgerow fetch\fR.
.SH FILES
.TP
.B hedgerow.toml
The settings of the schemas and documents in its folder and below.
"#;

/// The library makes a page for each command. Here each is a section of one page.
fn man_page(command: Command, page: &mut Vec<u8>) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let main = Man::new(command.clone());
    main.render_title(page)?;
    main.render_name_section(page)?;
    main.render_synopsis_section(page)?;
    main.render_options_section(page)?;
    for command in command.get_subcommands() {
        let (man, mut sections) = (Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        writeln!(page, ".SH \"HEDGEROW {}\"", command.get_name().to_uppercase())?;
        for line in String::from_utf8_lossy(&sections).lines() {
            writeln!(page, "{}", if line.starts_with(".SH ") { ".PP" } else { line })?;
        }
    }
    page.write_all(LAST_SECTIONS.as_bytes())
}
