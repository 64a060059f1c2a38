//! What macOS asks of a bundle: a property list, code for both processors, and a signature.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::Result;

use super::{Bundle, bundle_name};
use crate::command::run;

/// Names a certificate in the keychain. Without it, the signature is ad hoc.
const IDENTITY_VARIABLE: &str = "FANWARP_SIGNING_IDENTITY";
/// Under the hardened runtime, a program without this hears silence from every microphone.
const ENTITLEMENTS: &str = "xtask/packaging/microphone.entitlements";
const MICROPHONE_REASON: &str = "Fanwarp shows the pitch and the harmonics of your voice.";
/// The editor's window needs it. On an older system the plugin plays, with the host's own controls.
const PLUGIN_MIN_MACOS: &str = "14.0";
/// cpal needs it, for the sound devices.
const APPLICATION_MIN_MACOS: &str = "14.2";

/// Writes the files that make a folder a bundle.
pub(super) fn describe(bundle: Bundle, path: &Path, version: &str) -> Result<()> {
    let name = bundle_name()?;
    let is_application = bundle == Bundle::Application;
    let (kind, min_macos) = if is_application {
        ("APPL", APPLICATION_MIN_MACOS)
    } else {
        ("BNDL", PLUGIN_MIN_MACOS)
    };
    let identifier = format!("fanwarp.fanwarp.{}", bundle.extension());
    // Apple allows only numbers and points.
    let version = version.split(['-', '+']).next().unwrap_or(version);
    let entries = [
        ("CFBundleExecutable", name.as_str()),
        ("CFBundleIdentifier", &identifier),
        ("CFBundleInfoDictionaryVersion", "6.0"),
        ("CFBundleName", name.as_str()),
        ("CFBundlePackageType", kind),
        ("CFBundleShortVersionString", version),
        ("CFBundleVersion", version),
        ("LSMinimumSystemVersion", min_macos),
    ];
    // macOS ends a program that opens a microphone without having said why.
    let microphone = is_application.then_some(("NSMicrophoneUsageDescription", MICROPHONE_REASON));
    let entries: String = entries
        .into_iter()
        .chain(microphone)
        .map(|(key, value)| format!("  <key>{key}</key><string>{value}</string>\n"))
        .collect();
    let list = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<plist version=\"1.0\">\n<dict>\n{entries}  \
         <key>NSHighResolutionCapable</key><true/>\n</dict>\n</plist>\n"
    );
    fs::write(path.join("Contents/Info.plist"), list)?;
    fs::write(path.join("Contents/PkgInfo"), format!("{kind}????"))?;
    Ok(())
}

pub(super) fn make_universal(binaries: &[PathBuf], path: &Path) -> Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    run(Command::new("lipo")
        .args(binaries)
        .args(["-create", "-output"])
        .arg(path))
}

pub(super) fn sign(path: &Path, uses_microphone: bool) -> Result<()> {
    let identity = env::var(IDENTITY_VARIABLE).unwrap_or_default();
    run(Command::new("codesign")
        .args(signing_options(&identity, uses_microphone))
        .arg(path))
}

fn signing_options(identity: &str, uses_microphone: bool) -> Vec<&str> {
    if identity.is_empty() {
        return vec!["--force", "--sign", "-"];
    }
    // Apple notarises only what has a time stamp and the hardened runtime.
    let mut options = vec![
        "--force",
        "--sign",
        identity,
        "--timestamp",
        "--options=runtime",
    ];
    if uses_microphone {
        options.extend(["--entitlements", ENTITLEMENTS]);
    }
    options
}

#[cfg(test)]
mod tests {
    use super::*;

    fn property_list(bundle: Bundle) -> String {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("Contents")).unwrap();
        describe(bundle, folder.path(), "1.2.3-beta.1").unwrap();
        fs::read_to_string(folder.path().join("Contents/Info.plist")).unwrap()
    }

    #[test]
    fn only_the_application_asks_for_the_microphone() {
        let [plugin, application] = [Bundle::Vst3, Bundle::Application].map(property_list);
        assert!(plugin.contains("<key>CFBundleVersion</key><string>1.2.3</string>"));
        assert!(plugin.contains("BNDL") && !plugin.contains("Microphone"));
        assert!(application.contains("APPL"));
        assert!(application.contains("NSMicrophoneUsageDescription"));
    }

    #[test]
    fn each_bundle_states_the_oldest_macos_that_it_supports() {
        for (bundle, version) in [
            (Bundle::Clap, "14.0"),
            (Bundle::Vst3, "14.0"),
            (Bundle::Application, "14.2"),
        ] {
            let entry = format!("<key>LSMinimumSystemVersion</key><string>{version}</string>");
            assert!(property_list(bundle).contains(&entry), "{bundle:?}");
        }
    }

    #[test]
    fn a_named_identity_hardens_the_program_and_leaves_it_the_microphone() {
        assert_eq!(signing_options("", true), ["--force", "--sign", "-"]);
        let options = signing_options("Developer ID", true);
        assert!(options.contains(&"Developer ID") && options.contains(&"--options=runtime"));
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let entitlements = fs::read_to_string(root.join(options[options.len() - 1])).unwrap();
        assert!(entitlements.contains("com.apple.security.device.audio-input"));
    }
}
