//! The one table of attributes: every parameter of CRTPRTF, CHGPRTF and OVRPRTF, and the job's settings.

use super::shape::ValueShape::{Any, Channels, Character, Date, Decimal, Name, Text, Whole, Words};
use super::shape::{ValueElement, ValueShape};

/// One attribute of a printer file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Attribute {
    /// Its name in CL.
    pub name: &'static str,
    /// Its value when none is given; empty if it has none.
    pub default: &'static str,
    /// What it is for.
    pub help: &'static str,
    /// Whether it takes effect.
    pub effect: Effect,
    pub(super) elements: &'static [ValueElement],
}

/// What Greenbar does with an attribute.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// It takes effect.
    Acts,
    /// It names what a whole CL command is about, and is passed over.
    Subject,
    /// It is stored, with a warning unless it has its default value.
    None,
}

impl Attribute {
    /// All attributes, grouped by purpose.
    pub fn all() -> &'static [Self] {
        TABLE
    }

    /// The attribute of this name, in any letter case.
    pub fn named(name: &str) -> Option<&'static Self> {
        TABLE.iter().find(|attribute| attribute.name.eq_ignore_ascii_case(name))
    }

    /// The values that it takes, for people.
    pub fn values(&self) -> String {
        self.elements.iter().map(ValueElement::describe).collect::<Vec<_>>().join("; ")
    }
}

const fn acts(
    name: &'static str,
    elements: &'static [ValueElement],
    default: &'static str,
    help: &'static str,
) -> Attribute {
    Attribute { name, default, help, effect: Effect::Acts, elements }
}

const fn stored(name: &'static str, default: &'static str, help: &'static str) -> Attribute {
    Attribute { name, default, help, effect: Effect::None, elements: ANY }
}

const fn subject(name: &'static str, help: &'static str) -> Attribute {
    Attribute { name, default: "", help, effect: Effect::Subject, elements: ANY }
}

const fn part(label: &'static str, shape: ValueShape, words: &'static str) -> ValueElement {
    ValueElement { label, shape, words }
}

const fn one(shape: ValueShape, words: &'static str) -> [ValueElement; 1] {
    [part("", shape, words)]
}

const ANY: &[ValueElement] = &one(Any, "");
const YES_OR_NO: &[ValueElement] = &one(Words, "*NO *YES");
const OFFSET: ValueShape = Decimal(0.0, 57.79);
const DOWN: ValueElement = part("down", OFFSET, "");
const ACROSS: ValueElement = part("across", OFFSET, "");
const POINTS: ValueElement = part("points", Decimal(0.1, 999.9), "*NONE");

#[rustfmt::skip]
static TABLE: &[Attribute] = &[
    acts("DEVTYPE", &one(Words, "*SCS *IPDS *AFPDS *LINE *AFPDSLINE *USERASCII"), "",
        "The data stream. Keywords that IBM i ignores for it are ignored; with none, every keyword acts"),
    acts("PAGESIZE",
        &[part("length", Decimal(0.001, 255.0), ""), part("width", Decimal(0.001, 378.0), ""), part("method", Words, "*ROWCOL *UOM")],
        "66 132 *ROWCOL", "The page, in lines and columns or in the unit of measure"),
    acts("LPI", &one(Words, "3 4 6 7.5 8 9 12"), "6", "Lines per inch"),
    acts("CPI", &one(Words, "5 10 12 13.3 15 16.7 18 20"), "10", "Characters per inch"),
    acts("OVRFLW", &one(Whole(1, 255), ""), "60", "The line at which overflow is signalled"),
    acts("FOLD", YES_OR_NO, "*NO", "Whether a field that passes the page width goes on in the next line. Any DEVTYPE but *SCS ignores it"),
    acts("RPLUNPRT", &[part("replace", Words, "*YES *NO"), part("with", Character(""), "*BLANK")], "*YES *BLANK",
        "What prints for a control character"),
    acts("PRTTXT", &one(Text(30), "*JOB *BLANK"), "*JOB", "Text at the foot of every page"),
    acts("UOM", &one(Words, "*INCH *CM"), "*INCH", "The unit of margins, offsets and distances in DDS"),
    acts("FONT", &[part("font", Whole(0, 65535), "*CPI *DEVD"), POINTS], "*CPI", "The font, by number"),
    acts("FNTCHRSET", &[part("character set", Name, "*FONT"), part("code page", Name, ""), POINTS], "*FONT",
        "The font, as a character set"),
    acts("CDEFNT", &[part("font", Name, "*FNTCHRSET"), POINTS], "*FNTCHRSET", "The font, as a coded font"),
    acts("CHRID",
        &[part("character set", Whole(1, 65535), "*DEVD *SYSVAL *JOBCCSID *CHRIDCTL"), part("code page", Whole(1, 65535), "")],
        "*DEVD", "The EBCDIC code page of hexadecimal constants, CVTDTA fields, and CHRID fields in record buffers"),
    acts("CTLCHAR", &one(Words, "*NONE *FCFC *MACHINE"), "*NONE", "The carriage control of output that is already laid out"),
    acts("CHLVAL", &one(Channels, "*NORMAL"), "*NORMAL", "The line of each carriage-control channel"),

    acts("DECFMT", &one(Words, "*BLANK *I *J *JOB *FILE"), "*BLANK",
        "The decimal format of edit codes: .50, ,50 or 0,50. *JOB and *FILE keep the one already given"),
    acts("DATFMT", &one(Words, "*MDY *DMY *YMD *JUL"), "*MDY", "The job's date order"),
    acts("DATSEP", &one(Character("/-., "), "*BLANK"), "'/'", "The job's date separator"),
    acts("TIMSEP", &one(Character(":., "), "*BLANK"), "':'", "The job's time separator, for fields of type T"),
    acts("CURSYM", &one(Character(""), ""), "'$'", "The currency symbol of edit codes and edit words, read when the file is compiled"),

    acts("PAGRTT", &one(Words, "*AUTO *COR *DEVD 0 90 180 270"), "*AUTO", "How the page is turned on the paper"),
    acts("MULTIUP", &one(Whole(1, 4), ""), "1", "Pages on each side of a sheet"),
    acts("REDUCE", &one(Words, "*TEXT *NONE"), "*TEXT", "Whether MULTIUP shrinks the pages"),
    acts("DUPLEX", &one(Words, "*NO *YES *TUMBLE *FORMDF"), "*NO", "Printing on both sides"),
    acts("FRONTMGN", &[part("down", OFFSET, "*DEVD"), ACROSS], "*DEVD", "Where printing starts on a front side"),
    acts("BACKMGN", &[part("down", OFFSET, "*FRONTMGN *DEVD"), ACROSS], "*FRONTMGN", "Where printing starts on a back side"),
    acts("FRONTOVL", &[part("overlay", Name, "*NONE"), DOWN, ACROSS], "*NONE", "A form drawn on each front side"),
    acts("BACKOVL",
        &[part("overlay", Name, "*FRONTOVL *NONE"), DOWN, ACROSS, part("constant back", Words, "*NOCONSTANT *CONSTANT")],
        "*FRONTOVL", "A form drawn on each back side"),
    acts("DRAWER", &one(Whole(1, 255), "*E1 *FORMDF"), "1", "The paper source"),
    acts("OUTBIN", &one(Whole(1, 65535), "*DEVD"), "*DEVD", "The output bin"),
    acts("CORNERSTPL", &one(Words, "*NONE *BOTRIGHT *TOPRIGHT *TOPLEFT *BOTLEFT *DEVD"), "*NONE", "Staples a corner"),
    acts("EDGESTITCH", &one(Any, "*NONE"), "*NONE", "Staples an edge"),
    acts("SADLSTITCH", &one(Any, "*NONE"), "*NONE", "Staples a fold"),
    acts("FIDELITY", &one(Words, "*CONTENT *ABSOLUTE"), "*CONTENT", "Whether a missing image or font is a warning or an error"),

    acts("IGCDTA", YES_OR_NO, "*NO", "Whether IGCALTTYP fields in record buffers are of type O. In other input, character fields take double-byte text either way"),
    acts("IGCSOSI", &one(Words, "*YES *NO *RIGHT"), "*YES", "The columns that shift-out and shift-in take"),
    acts("IGCCPI", &one(Words, "*CPI 5 6 10 *CONDENSED"), "*CPI", "Double-byte characters per inch"),
    acts("IGCCHRRTT", YES_OR_NO, "*NO", "Turns double-byte characters for vertical reading"),
    acts("IGCCDEFNT", &[part("font", Name, "*SYSVAL"), POINTS], "*SYSVAL", "The coded font of double-byte characters"),

    acts("OUTQ", &one(Name, "*JOB *DEV"), "*JOB", "The output queue"),
    acts("DEV", &one(Name, "*JOB *SYSVAL"), "*JOB", "The printer, whose queue is used when OUTQ names none"),
    acts("FORMTYPE", &one(Text(10), "*STD"), "*STD", "The paper that a writer must have loaded"),
    acts("COPIES", &one(Whole(1, 255), ""), "1", "Copies to print"),
    acts("PAGERANGE", &[part("first", Whole(1, 2_147_483_647), "*ENDPAGE"), part("last", Whole(1, 2_147_483_647), "*END")],
        "1 *END", "The pages to print"),
    acts("MAXRCDS", &one(Whole(1, 99_999_999), "*NOMAX"), "*NOMAX", "The most records in a spooled file"),
    acts("FILESEP", &one(Whole(0, 9), ""), "0", "Separator pages before each copy"),
    acts("SCHEDULE", &one(Words, "*FILEEND *IMMED *JOBEND"), "*FILEEND", "When a writer may take the file"),
    acts("HOLD", YES_OR_NO, "*NO", "Whether the spooled file arrives held"),
    acts("SAVE", YES_OR_NO, "*NO", "Whether the spooled file is kept after printing"),
    acts("OUTPTY", &one(Whole(1, 9), "*JOB"), "*JOB", "Priority on the queue: 1 is first, and *JOB is 5"),
    acts("USRDTA", &one(Text(10), "*SOURCE"), "*SOURCE", "A tag to select spooled files by"),
    acts("USRDFNDTA", &one(Text(255), "*NONE"), "*NONE", "Free text, for routing and mail addresses"),
    acts("SPLFNAME", &one(Name, "*FILE"), "*FILE", "The name of the spooled file"),
    acts("EXPDATE", &one(Date, "*NONE *DAYS"), "*NONE", "The day on which the spooled file expires, in ISO or the job's order"),
    acts("DAYS", &one(Whole(1, 366), ""), "", "The days after which the spooled file expires"),

    subject("FILE", "The printer file"),
    subject("TOFILE", "The printer file that an override leads to"),
    subject("SRCFILE", "The source file"),
    subject("SRCMBR", "The source member"),

    stored("AFPCHARS", "*NONE", "Fonts for line data"),
    stored("ALIGN", "*NO", "Asks the operator to align the forms"),
    stored("AUT", "*LIBCRTAUT", "Public authority"),
    stored("CVTLINDTA", "*NO", "Converts line data"),
    stored("DFRWRT", "*YES", "Defers writes"),
    stored("FLAG", "0", "The lowest severity in the listing"),
    stored("FNTRSL", "*DEVD", "Font resolution"),
    stored("FORMDF", "*NONE", "The form definition"),
    stored("FORMFEED", "*DEVD", "How paper is fed"),
    stored("GENLVL", "20", "The severity at which no file is created"),
    stored("IGCEXNCHR", "*YES", "Processes extension characters"),
    stored("IPDSPASTHR", "*DEVD", "IPDS pass-through"),
    stored("JUSTIFY", "0", "Hardware justification"),
    stored("LVLCHK", "*YES", "Checks record format levels"),
    stored("OPNSCOPE", "*ACTGRPDFN", "The scope of the open"),
    stored("OPTION", "*SRC *LIST", "Listing options"),
    stored("OVRSCOPE", "*ACTGRPDFN", "The scope of the override"),
    stored("PAGDFN", "*NONE", "The page definition"),
    stored("PRTQLTY", "*STD", "Print quality"),
    stored("REPLACE", "*YES", "Replaces an existing file"),
    stored("SECURE", "*NO", "Shields the file from earlier overrides"),
    stored("SHARE", "*NO", "Shares the open data path"),
    stored("SPLFOWN", "*CURUSRPRF", "The owner, who is always the user that submits"),
    stored("SPOOL", "*YES", "Spools the output, as the service always does"),
    stored("TBLREFCHR", "*NO", "Table reference characters"),
    stored("TEXT", "*SRCMBRTXT", "A description of the file"),
    stored("TOSTMF", "*NONE", "A stream file to write"),
    stored("USRDFNOBJ", "*NONE", "A user-defined object"),
    stored("USRDFNOPT", "*NONE", "User-defined options"),
    stored("USRRSCLIBL", "*DEVD", "Libraries of resources"),
    stored("WAITFILE", "*IMMED", "How long an open waits"),
    stored("WSCST", "*NONE", "The transform to another format"),
];
