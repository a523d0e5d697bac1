//! The file system as the nesC compiler needs to see it, with the user's own files unchanged.
//!
//! The compiler takes no byte-order mark and no UTF-16, and finds a file only by its exact name. Where a source needs more,
//! it is shown a tree that mirrors `/`: links to all that is fine, and mended files among them.

use std::collections::{BTreeSet, HashSet};
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use super::Error;
use crate::filename;
use crate::text::{self, Transcoder};

/// The mirror of `/`, from the compiler's working folder. Without this in front, a path is the real one.
const ROOT: &str = "./mdwarf-view";
/// With which DOS editors end a file.
const CONTROL_Z: &[u8] = b"\x1A";

/// A name that differs from that of its file in case or slashes.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Alias {
    folder: PathBuf,
    pub name: String,
    file: PathBuf,
}

impl Alias {
    /// For `name`, which the file `asker` asks for in vain.
    pub fn find(name: &str, asker: &Path, search_path: &[PathBuf], top: &Path) -> Option<Self> {
        let mut folders = asker.parent().into_iter().chain(search_path.iter().map(PathBuf::as_path));
        let (folder, file) = folders.find_map(|folder| Some((folder, filename::resolve(folder, name)?)))?;
        // The system's folders are not seen through the view, and the application's own is always searched.
        let folder = if asker.parent() == Some(folder) || name.starts_with('.') { folder } else { top.parent()? };
        let alias = Self { folder: folder.to_owned(), name: name.to_owned(), file };
        (alias.file.is_file() && !alias.path().exists() && !name.starts_with('/')).then_some(alias)
    }

    /// Where the file seems to be.
    pub fn path(&self) -> PathBuf {
        self.folder.join(&self.name)
    }
}

pub struct View {
    /// `None` if nothing has to be mended.
    root: Option<PathBuf>,
    /// The real folders whose mirror is a folder, and no link.
    mirrored: HashSet<PathBuf>,
}

impl View {
    /// One in the compiler's working `folder`, where `sources` are plain text and `aliases` lead to their files.
    pub fn new(folder: &Path, sources: &BTreeSet<PathBuf>, aliases: &BTreeSet<Alias>) -> Result<Self, Error> {
        let mut files = Vec::new();
        for source in sources {
            files.extend(as_plain_text(source).map_err(Error::at(source))?.map(|text| (source.clone(), text)));
        }
        for alias in aliases {
            files.push((alias.path(), format!("#include \"{ROOT}{}\"\n", alias.file.display()).into_bytes()));
        }
        let mut view = Self { root: (!files.is_empty()).then(|| folder.join(ROOT)), mirrored: HashSet::new() };
        files.iter().try_for_each(|(path, text)| view.write(path, text).map_err(Error::at(path)))?;
        Ok(view)
    }

    /// How the compiler gets to `real`.
    pub fn path(&self, real: &Path) -> PathBuf {
        if self.root.is_some() { below(ROOT.as_ref(), real) } else { real.to_owned() }
    }

    /// What the compiler needs to follow an alias.
    pub fn options(&self) -> Option<&str> {
        self.root.as_ref().map(|_| "-I.")
    }

    /// Of what the compiler said.
    pub fn real_text(&self, text: &str) -> String {
        text.replace(&format!("./{ROOT}"), "").replace(ROOT, "")
    }

    /// Without those that are no path, such as `<built-in>`.
    pub fn real_paths<'a>(&self, paths: impl IntoIterator<Item = &'a PathBuf>) -> Vec<PathBuf> {
        let real = paths.into_iter().map(|path| PathBuf::from(self.real_text(&path.to_string_lossy())));
        real.filter(|path| path.is_absolute()).collect()
    }

    /// Makes the generated C name the user's files, for `__FILE__` and for what reports a line.
    pub fn restore_paths_in(&self, generated: &Path) -> Result<(), Error> {
        let Some(_) = self.root else { return Ok(()) };
        // A character for each byte keeps strings as they are, whatever their encoding.
        let text: String = fs::read(generated).map_err(Error::at(generated))?.into_iter().map(char::from).collect();
        let bytes: Vec<u8> = self.real_text(&text).chars().map(|c| c as u8).collect();
        fs::write(generated, bytes).map_err(Error::at(generated))
    }

    /// Every folder on the way to `path` is mirrored first, so that no link leads the write to the user's own file.
    fn write(&mut self, path: &Path, text: &[u8]) -> io::Result<()> {
        let Some(root) = self.root.clone() else { return Ok(()) };
        let mut folder = self.mirror(&root, "/".as_ref())?;
        for part in path.parent().into_iter().flat_map(Path::components) {
            let next = folder.join(part);
            folder = match (part, next.canonicalize()) {
                (Component::ParentDir, _) => folder.parent().unwrap_or(&folder).to_owned(),
                (_, Ok(real)) if real != next => {
                    self.mirror(&root, &real)?;
                    fs::remove_file(below(&root, &next))?;
                    link(&below(&root, &real), &below(&root, &next))?;
                    real
                }
                _ => self.mirror(&root, &next)?,
            };
        }
        let file = below(&root, &folder).join(path.file_name().unwrap_or_default());
        let _ = fs::remove_file(&file);
        io::Write::write_all(&mut fs::File::create_new(file)?, text)
    }

    /// Gives `real`, a path with no links in it, a mirror that is a folder of links.
    fn mirror(&mut self, root: &Path, real: &Path) -> io::Result<PathBuf> {
        if self.mirrored.insert(real.to_owned()) {
            real.parent().map(|parent| self.mirror(root, parent)).transpose()?;
            let mirror = below(root, real);
            let _ = fs::remove_file(&mirror);
            fs::create_dir(&mirror)?;
            for entry in fs::read_dir(real).into_iter().flatten().flatten() {
                link(&entry.path(), &mirror.join(entry.file_name()))?;
            }
        }
        Ok(real.to_owned())
    }
}

impl Drop for View {
    fn drop(&mut self) {
        // This removes links, and never what they lead to.
        let _ = self.root.as_ref().map(fs::remove_dir_all);
    }
}

/// The text of `source` as the compiler takes it, unless it is that already. Lines keep their numbers.
fn as_plain_text(source: &Path) -> io::Result<Option<Vec<u8>>> {
    let Some(saved) = source.is_file().then(|| fs::read(source).ok()).flatten() else { return Ok(None) };
    if text::is_utf32(&saved) {
        return Err(io::Error::other(text::Error::Utf32));
    }
    let mut transcoder = Transcoder::default();
    let plain = transcoder.feed(&saved, true);
    let plain = plain.strip_suffix(CONTROL_Z).unwrap_or(plain);
    Ok((plain != saved).then(|| plain.to_owned()))
}

fn below(root: &Path, real: &Path) -> PathBuf {
    root.join(real.strip_prefix("/").unwrap_or(real))
}

#[cfg(unix)]
fn link(target: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

#[cfg(not(unix))]
fn link(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
