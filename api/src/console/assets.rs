//! The style sheets, scripts and fonts, which are built into the program.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use axum::extract::Path;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::IntoResponse;

use crate::problem::{Problem, Reply};

macro_rules! embed {
    ($($path:literal),+ $(,)?) => { [$(($path, include_bytes!(concat!("assets/", $path)).as_slice())),+] };
}

struct Asset {
    bytes: &'static [u8],
    tag: String,
}

static ASSETS: LazyLock<HashMap<&str, Asset>> = LazyLock::new(|| {
    let own = embed![
        "logo.svg",
        "styles/base.css",
        "styles/controls.css",
        "styles/editor.css",
        "styles/screens.css",
        "styles/viewer.css",
        "scripts/actions.js",
        "scripts/api.js",
        "scripts/dom.js",
        "scripts/download.js",
        "scripts/forms.js",
        "scripts/list.js",
        "scripts/live.js",
        "scripts/main.js",
        "scripts/notices.js",
        "scripts/uploads.js",
        "scripts/editor/columns.js",
        "scripts/editor/draft.js",
        "scripts/editor/main.js",
        "scripts/editor/preview.js",
        "scripts/editor/source.js",
        "scripts/viewer/copy.js",
        "scripts/viewer/main.js",
        "scripts/viewer/ruler.js",
        "scripts/viewer/scroller.js",
        "scripts/viewer/search.js",
        "scripts/viewer/sheet.js",
    ];
    let fonts = [
        ("fonts/typewriter.ttf", greenbar_fonts::typewriter_file(false)),
        ("fonts/typewriter-bold.ttf", greenbar_fonts::typewriter_file(true)),
    ];
    let tagged = |(path, bytes): (&'static str, &'static [u8])| {
        let mut hasher = DefaultHasher::new();
        bytes.hash(&mut hasher);
        (path, Asset { bytes, tag: format!("\"{:x}\"", hasher.finish()) })
    };
    own.into_iter().chain(fonts).map(tagged).collect()
});

/// Serves one asset. A browser keeps its copy, and asks each time whether that is still current, so an upgrade
/// shows at once.
pub(super) async fn serve(Path(path): Path<String>, headers: HeaderMap) -> Reply {
    let missing = || Problem::new(StatusCode::NOT_FOUND, "the console has no such file");
    let asset = ASSETS.get(path.as_str()).ok_or_else(missing)?;
    let caching = [(header::ETAG, asset.tag.as_str()), (header::CACHE_CONTROL, "no-cache")];
    if headers.get(header::IF_NONE_MATCH).is_some_and(|tag| tag.as_bytes().ends_with(asset.tag.as_bytes())) {
        return Ok((StatusCode::NOT_MODIFIED, caching).into_response());
    }
    let media_type = match path.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "font/ttf",
    };
    Ok((caching, [(header::CONTENT_TYPE, media_type)], asset.bytes).into_response())
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::ASSETS;

    #[test]
    fn every_file_in_the_folder_is_served() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/console/assets");
        let mut waiting = vec![root.clone()];
        while let Some(path) = waiting.pop() {
            if path.is_dir() {
                waiting.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else {
                let name = path.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
                assert!(ASSETS.contains_key(name.as_str()), "{name} needs a line in assets.rs");
            }
        }
    }
}
