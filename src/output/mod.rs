//! Where a command's pages go: a document on standard output or in a file, or one for each part.

mod handover;
mod names;
mod parts;
mod staged;

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use greenbar_message::Message;
use greenbar_page::Sink;
use greenbar_render::Format;
use greenbar_run::{DocumentSettings, Error, LayoutSummary};

pub use self::names::PAGE;
use self::names::PathPattern;
use self::parts::PartSorter;
pub use self::staged::Staged;
use crate::arguments::named_file;
use crate::failure::Failure;

/// Output is written in pieces of this size. A failed run that made less shows nothing on standard output.
const BUFFER_BYTES: usize = 256 << 10;

/// `-o`.
#[derive(Args, Clone, Debug)]
pub struct OutputPath {
    /// The file to write. With {page} in it, each page gets a file of its own [default: standard output]
    #[arg(
        short = 'o',
        long = "output",
        id = "output",
        value_name = "PATH",
        help_heading = "Output",
        display_order = 0
    )]
    pub path: Option<PathBuf>,
}

/// Where the documents of a run go.
pub struct OutputTarget {
    kind: TargetKind,
    /// The files that the run reads, by their real paths. No output may replace one.
    inputs: Vec<PathBuf>,
}

enum TargetKind {
    StandardOutput,
    File(PathBuf),
    Parts(PathPattern),
}

/// What a finished run wrote.
#[derive(Debug)]
pub struct WrittenOutput {
    /// The pages that were laid out, whether or not all were wanted.
    pub pages: u64,
    /// The files that were made.
    pub files: Vec<PathBuf>,
    /// What the engine and the renderer could not do as asked.
    pub warnings: Vec<Message>,
}

impl OutputTarget {
    /// Checks that the path suits the options, before any work is done. With no path, the target is standard output.
    pub fn new<'a>(
        path: Option<&Path>,
        format: Format,
        split_by: Option<&str>,
        inputs: impl Iterator<Item = &'a Path>,
    ) -> Result<OutputTarget, Failure> {
        let path = named_file(path);
        let kind = match (path, PathPattern::new(path, split_by)?) {
            (_, Some(pattern)) => TargetKind::Parts(pattern),
            (Some(path), None) => TargetKind::File(path.to_owned()),
            (None, None) => {
                refuse_binary_on_terminal(format)?;
                TargetKind::StandardOutput
            }
        };
        let inputs = inputs.filter(|path| path.is_file()).filter_map(|path| path.canonicalize().ok()).collect();
        Ok(OutputTarget { kind, inputs })
    }

    /// Writes the pages that `lay_out` pushes into its sink. Files appear only if all went well.
    pub fn write(
        &self,
        settings: &DocumentSettings,
        lay_out: impl FnOnce(&mut dyn Sink) -> Result<LayoutSummary, Error>,
    ) -> Result<WrittenOutput, Failure> {
        let fill = |sink: &mut (dyn Sink + Send)| handover::run(sink, |sink| settings.select(sink, lay_out));
        let (summary, files, render_warnings) = match &self.kind {
            TargetKind::StandardOutput => {
                let (summary, warnings) = render(settings, io::stdout(), fill)?;
                (summary, Vec::new(), warnings)
            }
            TargetKind::File(path) => {
                let (staged, file) = self.stage(path)?;
                let (summary, warnings) = render(settings, file, fill)?;
                (summary, vec![staged.publish()?], warnings)
            }
            TargetKind::Parts(pattern) => {
                let mut parts = PartSorter::new(pattern)?;
                let summary = fill(&mut parts)?;
                let (files, warnings) = parts.write(self, settings)?;
                (summary, files, warnings)
            }
        };
        Ok(WrittenOutput { pages: summary.pages, files, warnings: [summary.warnings, render_warnings].concat() })
    }

    /// Starts one of the output's files.
    fn stage(&self, path: &Path) -> Result<(Staged, File), Failure> {
        if path.canonicalize().is_ok_and(|place| self.inputs.contains(&place)) {
            let path = path.display();
            return Err(Failure::Usage(format!("{path} is an input of this run; give the output another name")));
        }
        Staged::create(path)
    }
}

/// Writes one whole document of the pages that `fill` gives. Gives what `fill` does, and the renderer's warnings.
fn render<T>(
    settings: &DocumentSettings,
    out: impl Write + Send,
    fill: impl FnOnce(&mut (dyn Sink + Send)) -> Result<T, Failure>,
) -> Result<(T, Vec<Message>), Failure> {
    let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, out);
    let write = || {
        let mut document = settings.start(&mut buffer)?;
        let filled = fill(&mut document)?;
        Ok((filled, document.finish().map_err(Error::from)?.warnings))
    };
    let outcome = write();
    // Dropping the buffer itself would write what a failed run left in it.
    drop(buffer.into_parts());
    outcome
}

/// Refuses to write a binary format to standard output if that is a terminal.
pub fn refuse_binary_on_terminal(format: Format) -> Result<(), Failure> {
    if format.is_binary() && io::stdout().is_terminal() {
        return Err(Failure::Usage(format!("{format} would garble the terminal: name a file with -o")));
    }
    Ok(())
}

/// The format that a path's extension names; with none, text.
pub fn format_of(path: Option<&Path>) -> Result<Format, Failure> {
    let Some(extension) = path.and_then(Path::extension).map(|extension| extension.to_string_lossy()) else {
        return Ok(Format::Text);
    };
    Format::from_extension(&extension).ok_or_else(|| {
        let formats: Vec<&str> = Format::ALL.iter().map(|format| format.name()).collect();
        Failure::Usage(format!("no format has the extension .{extension}: add --to with one of {}", formats.join(", ")))
    })
}
