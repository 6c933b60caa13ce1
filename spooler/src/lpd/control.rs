//! A job's control file: a line for each fact, named by its first letter.

use crate::limits::LPD_JOB_FILES;

/// The letters of the lines that print a data file. They differ in the format that they claim for it.
const PRINT_COMMANDS: &str = "cdfglnoprtv";

/// Of those, the one for text with FORTRAN carriage control.
const PRINT_FCFC: char = 'r';

/// IBM's extended print command, with which one IBM i sends a spooled file to another.
const PRINT_EXTENDED: char = 'x';

/// The most that COPIES allows.
const MOST_COPIES: u32 = 255;

#[derive(Debug, Default, PartialEq)]
pub(super) struct ControlFile {
    /// Who the sender says is printing.
    pub user: String,
    pub job_name: String,
    /// The page's width in columns.
    pub width: Option<u16>,
    pub prints: Vec<PrintRequest>,
}

/// A request to print one data file.
#[derive(Debug, PartialEq)]
pub(super) struct PrintRequest {
    pub data_file: String,
    /// How many lines ask for it.
    pub copies: u32,
    pub is_fcfc: bool,
    /// The name that the file had for its sender.
    pub source_name: String,
}

impl ControlFile {
    /// Reads the lines that matter here. Senders add many of their own, which the protocol says to pass over.
    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        let mut control = Self::default();
        let mut source_names = Vec::new();
        let mut extended = Vec::new();
        let text = String::from_utf8_lossy(bytes);
        for line in text.lines() {
            let mut letters = line.chars();
            let command = letters.next();
            let operand = letters.as_str().trim_matches(|c: char| c <= ' ');
            match command {
                Some('P') => operand.clone_into(&mut control.user),
                Some('J') => operand.clone_into(&mut control.job_name),
                Some('W') => control.width = operand.parse().ok().filter(|&width| width > 0),
                Some('N') => source_names.push(operand),
                Some(PRINT_EXTENDED) => extended.extend(operand.split_whitespace().next()),
                Some(command) if PRINT_COMMANDS.contains(command) => control.print(command, operand)?,
                _ => {}
            }
        }
        // Beside ordinary print lines, an extended one may only repeat their file, or be an option of the sender's own.
        let is_needed = |name: &&str| {
            control.prints.is_empty() || (name.starts_with("df") && control.prints.iter().all(|p| p.data_file != *name))
        };
        extended.retain(is_needed);
        for data_file in extended {
            control.print(PRINT_EXTENDED, data_file)?;
        }
        if control.prints.is_empty() {
            return Err("the control file names nothing to print".into());
        }
        // Senders put a file's name before its print lines or after them, but always in the files' order.
        for (print, name) in control.prints.iter_mut().zip(source_names) {
            name.clone_into(&mut print.source_name);
        }
        Ok(control)
    }

    fn print(&mut self, command: char, data_file: &str) -> Result<(), String> {
        let files = self.prints.len();
        match self.prints.iter_mut().find(|print| print.data_file == data_file) {
            Some(print) if print.copies == MOST_COPIES => {
                return Err(format!("the job asks for more than the limit of {MOST_COPIES} copies"));
            }
            Some(print) => print.copies += 1,
            None if files == LPD_JOB_FILES => {
                return Err(format!("the job has more than the limit of {LPD_JOB_FILES} files"));
            }
            None => self.prints.push(PrintRequest {
                data_file: data_file.to_owned(),
                copies: 1,
                is_fcfc: command == PRINT_FCFC,
                source_name: String::new(),
            }),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeated_print_lines_are_copies() {
        let control =
            ControlFile::parse(b"Hhost\r\nPana\r\nldfA1\r\nldfA1\r\nldfA1\r\nUdfA1\r\nNpay\r\nrdfB1\r\nNtax").unwrap();
        let prints: Vec<_> = control.prints.iter().map(|p| (&*p.source_name, p.copies, p.is_fcfc)).collect();
        assert_eq!((&*control.user, prints), ("ana", vec![("pay", 3, false), ("tax", 1, true)]));
    }

    #[test]
    fn unknown_lines_and_stray_bytes_are_passed_over() {
        let control = ControlFile::parse(b"XAS/400\n\n\xFF\xFE\n-Z1\nW198\nfdfA1\0\n").unwrap();
        assert_eq!((control.width, &*control.prints[0].data_file), (Some(198), "dfA1"));
    }

    #[test]
    fn an_extended_print_line_prints_a_file_that_no_other_line_does() {
        let prints = |lines: &str| {
            let prints = ControlFile::parse(lines.as_bytes()).unwrap().prints;
            prints.iter().map(|print| format!("{} {}", print.data_file, print.copies)).collect::<Vec<_>>()
        };
        assert_eq!(prints("XAS/400\nxdfA1\nxdfA1\n"), ["dfA1 2"]);
        assert_eq!(prints("xdfA1\nldfA1\nxoption\nxdfB1\n"), ["dfA1 1", "dfB1 1"]);
    }

    #[test]
    fn limits_are_named() {
        assert!(ControlFile::parse("ldfA1\n".repeat(256).as_bytes()).unwrap_err().contains("255 copies"));
        let many: String = (0..100).map(|n| format!("ldf{n}\n")).collect();
        assert!(ControlFile::parse(many.as_bytes()).unwrap_err().contains("52 files"));
        assert!(ControlFile::parse(b"Pana\n").unwrap_err().contains("nothing to print"));
    }
}
