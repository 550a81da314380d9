//! Finding the model in a file: it is the file itself, or lies in a zip or a gzip stream, which may hold further ones.

use std::cell::Cell;

use super::formats::{self, ZIP_EXTENSIONS};
use super::read::read_as;
use super::{identify, lacking};
use crate::base::error::{Error, listed, quoted};
use crate::base::files::{
    Allowance, Archive, Member, Resolver, check_fetched, extension, file_name, folder_of, gzip, normalized,
};
use crate::base::text;
use crate::model::loaded::Loaded;
use crate::model::source::{ReadOptions, Source};

/// The most containers that may lie one inside another.
const MAX_DEPTH: usize = 4;
/// The most members that are tried, in all of a file's zips together.
const MAX_ATTEMPTS: usize = 32;
/// Where a tar archive has its signature.
const TAR_SIGNATURE_OFFSET: usize = 257;

/// Reads a model in any format.
///
/// `name` is used in messages, and its extension is a hint: the content decides if the extension is absent or wrong.
pub fn read_model(name: &str, bytes: &[u8], files: &dyn Resolver, options: &ReadOptions) -> Result<Loaded, Error> {
    options.limits.check_file(name, bytes.len() as u64)?;
    let unpacker = Unpacker { allowance: Allowance::new(bytes.len(), &options.limits), attempts: Cell::new(0) };
    unpacker.read(&Source { name, bytes, files, options }, 0)
}

/// Opens the containers of one file, within bounds that they all share.
struct Unpacker {
    allowance: Allowance,
    attempts: Cell<usize>,
}

impl Unpacker {
    /// Reads a model or a container that lies inside `depth` others.
    fn read(&self, source: &Source, depth: usize) -> Result<Loaded, Error> {
        check_fetched(source.name, source.bytes)?;
        self.read_by_content(source, depth).map_err(|error| lacking::explain(error, source.name, source.bytes))
    }

    fn read_by_content(&self, source: &Source, depth: usize) -> Result<Loaded, Error> {
        let Source { name, bytes, .. } = *source;
        if !gzip::is_one(bytes) && !Archive::is_one(bytes) {
            return read_as(identify::format_of_file(source)?, source);
        }
        if depth == MAX_DEPTH {
            return Err(Error::new(name, format_args!("archives are nested over {MAX_DEPTH} deep; unpack the file")));
        }
        if gzip::is_one(bytes) {
            return self.read_gzip(source, depth);
        }
        let archive = Archive::open_within(name, bytes, self.allowance.clone())?;
        let Some(format) = identify::format_of_zip(source, &archive) else {
            return self.read_zip(source, &archive, depth);
        };
        // Its reader opens it afresh, with an allowance of its own.
        if depth > 0 {
            self.allowance.spend(name, archive.unpacked_size())?;
        }
        read_as(format, source)
    }

    fn read_gzip(&self, source: &Source, depth: usize) -> Result<Loaded, Error> {
        let bytes = &gzip::unpack(source.name, source.bytes, &self.allowance)?;
        if bytes.get(TAR_SIGNATURE_OFFSET..).is_some_and(|rest| rest.starts_with(b"ustar")) {
            return Err(Error::new(source.name, "this is a tar archive; unpack it"));
        }
        let name = &format!("{}/{}", source.name, gzip::inner_name(source.name));
        self.read(&Source { name, bytes, ..*source }, depth + 1)
    }

    /// Reads the member that the options choose, or else the likeliest that can be read.
    fn read_zip(&self, zip: &Source, archive: &Archive, depth: usize) -> Result<Loaded, Error> {
        let candidates = candidates(archive);
        if let Some(wanted) = &zip.options.object
            && let Some(Choice { member, object }) = choice(&candidates, wanted)
        {
            let options = &ReadOptions { object, ..zip.options.clone() };
            let loaded = self.read_member(&Source { options, ..*zip }, archive, member, depth)?;
            return Ok(Loaded { objects: vec![wanted.clone()], ..loaded });
        }

        let mut failures = Vec::new();
        for (number, candidate) in candidates.iter().enumerate() {
            if self.attempts.replace(self.attempts.get() + 1) >= MAX_ATTEMPTS {
                break;
            }
            match self.read_member(zip, archive, candidate.member, depth) {
                Ok(mut loaded) => {
                    if zip.options.object.is_none() {
                        warn_of_failures(&mut loaded, &failures);
                        offer_others(&mut loaded, zip.name, candidate.member, &candidates[number + 1..]);
                    }
                    return Ok(loaded);
                }
                Err(error) => failures.push(Failure { kind: candidate.kind, error }),
            }
        }
        Err(no_model(zip.name, archive, failures))
    }

    fn read_member(&self, zip: &Source, archive: &Archive, member: &Member, depth: usize) -> Result<Loaded, Error> {
        let name = &format!("{}/{}", zip.name, member.path);
        let bytes = &archive.unpack(member)?;
        // A zip that was given by itself is complete, so nothing is looked for on the disk around it.
        let outer = (depth > 0).then_some(zip.files);
        let files = &Neighbours { archive, home: folder_of(&member.path), outer };
        self.read(&Source { name, bytes, files, options: zip.options }, depth + 1)
    }
}

/// A [`Resolver`] for a model in a zip.
struct Neighbours<'a, 'zip> {
    archive: &'a Archive<'zip>,
    /// The model's folder in the zip, with its last `/`.
    home: &'a str,
    /// Finds files in the container that holds the zip.
    outer: Option<&'a dyn Resolver>,
}

impl Resolver for Neighbours<'_, '_> {
    fn read(&self, name: &str) -> Result<Vec<u8>, Error> {
        match (self.archive.find(self.home, name), self.outer) {
            (Some(member), _) => self.archive.unpack(member),
            (None, Some(outer)) => outer.read(name),
            (None, None) => self.archive.read(name),
        }
    }
}

/// A member that may be the model.
struct Candidate<'a> {
    member: &'a Member,
    kind: Kind,
    /// The [precedence](crate::model::format::Format::precedence) of the file's format.
    precedence: u32,
}

/// What a member is by its name, in the order in which members are tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// The model that a manifest names.
    Root,
    Model,
    Zip,
    /// It has an extension, such as `.dat`, that files of many kinds have.
    Doubtful,
}

/// The members that may be models, in the order in which they are tried: by kind, the nearest to the top first.
fn candidates<'a>(archive: &'a Archive) -> Vec<Candidate<'a>> {
    let root = manifest_root(archive);
    let mut candidates = Vec::new();
    for member in &archive.members {
        let extension = extension(gzip::inner_name(&member.path));
        let format = formats::for_extension(&extension);
        let kind = match format {
            _ if root.is_some_and(|root| root.path == member.path) => Kind::Root,
            _ if ZIP_EXTENSIONS.contains(&extension.as_str()) => Kind::Zip,
            Some(format) if format.common_extensions.contains(&extension.as_str()) => Kind::Doubtful,
            Some(_) => Kind::Model,
            None => continue,
        };
        candidates.push(Candidate { member, kind, precedence: format.map_or(u32::MAX, |format| format.precedence) });
    }
    candidates.sort_by_key(|each| (each.kind, each.member.path.matches('/').count(), each.precedence));
    candidates
}

/// The member that the `manifest.xml` of a Collada archive (`.zae`) names, as a URI in its `dae_root` element.
fn manifest_root<'a>(archive: &'a Archive) -> Option<&'a Member> {
    let manifest = archive.members.iter().find(|member| member.path == "manifest.xml")?;
    let xml = text::name(&text::decode(&archive.unpack(manifest).ok()?));
    let (_, element) = xml.split_once("<dae_root")?;
    let (_, content) = element.split_once('>')?;
    let uri = content.split(['<', '#']).next()?.trim();
    archive.find("", &quick_xml::escape::unescape(uri).ok()?)
}

/// A model in a zip, and the object that is wanted of it, if not the whole.
struct Choice<'a> {
    member: &'a Member,
    object: Option<String>,
}

/// What `wanted` chooses among several models: one's path or file name, perhaps followed by `/` and one of its objects.
fn choice<'a>(candidates: &[Candidate<'a>], wanted: &str) -> Option<Choice<'a>> {
    if candidates.len() < 2 {
        return None;
    }
    let mut ends = std::iter::once(wanted.len()).chain(wanted.match_indices('/').map(|(slash, _)| slash));
    ends.find_map(|end| {
        let path = normalized(&wanted[..end]);
        let by_path = candidates.iter().find(|each| each.member.path == path);
        let candidate = by_path.or_else(|| candidates.iter().find(|each| file_name(&each.member.path) == path))?;
        Some(Choice { member: candidate.member, object: wanted.get(end + 1..).map(str::to_owned) })
    })
}

/// A candidate that could not be read.
struct Failure {
    kind: Kind,
    error: Error,
}

fn warn_of_failures(loaded: &mut Loaded, failures: &[Failure]) {
    for failure in failures.iter().filter(|failure| failure.kind <= Kind::Model) {
        loaded.warnings.push(format!("{}; another model in the zip is shown", failure.error));
    }
}

/// Names the `untried` models in a warning and among the objects, but for those that are parts of the one `shown`.
fn offer_others(loaded: &mut Loaded, zip_name: &str, shown: &Member, untried: &[Candidate]) {
    let others = untried.iter().filter(|each| each.kind != Kind::Doubtful && !each.member.was_unpacked());
    let names: Vec<_> = others.map(|each| each.member.name.clone()).collect();
    if names.is_empty() {
        return;
    }
    let cause = format!("{} is shown; the zip also holds {}, for --object", quoted(&shown.name), listed(&names));
    loaded.warnings.push(Error::new(zip_name, cause).to_string());
    loaded.objects.push(shown.name.clone());
    loaded.objects.extend(names);
}

/// The error for a zip in which nothing could be read.
fn no_model(zip_name: &str, archive: &Archive, failures: Vec<Failure>) -> Error {
    let names: Vec<_> = archive.members.iter().map(|member| member.name.clone()).collect();
    if failures.iter().all(|failure| failure.kind == Kind::Doubtful)
        && let Some(refusal) = lacking::refusal_of_zip(zip_name, names.iter().map(String::as_str))
    {
        return refusal;
    }
    let hint = match failures.into_iter().next() {
        Some(Failure { kind: Kind::Doubtful, error }) => format!(" ({error})"),
        Some(Failure { error, .. }) => return error,
        None if names.is_empty() => String::new(),
        None => format!(" in a format that can be read, only {}", listed(&names)),
    };
    Error::new(zip_name, format_args!("the zip holds no model{hint}"))
}
