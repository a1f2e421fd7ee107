//! What the menus, the buttons and the keys can ask for.

use egui::{Context, Key, KeyboardShortcut, Modifiers};

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);

macro_rules! commands {
    ($($name:ident $label:literal $($modifiers:ident + $key:ident)?,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Command { $($name,)* }

        impl Command {
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            pub fn label(self) -> &'static str {
                match self { $(Self::$name => $label,)* }
            }

            pub fn keys(self) -> Option<KeyboardShortcut> {
                match self { $(Self::$name => None$(.or(Some(KeyboardShortcut::new($modifiers, Key::$key))))?,)* }
            }
        }
    };
}

commands! {
    Play "Play or pause" PLAIN + Space,
    Restart "Restart" PLAIN + Home,
    StepBack "One step back" PLAIN + ArrowLeft,
    Step "One step" PLAIN + ArrowRight,
    GoToEnd "Go to the end" PLAIN + End,
    Faster "Faster" PLAIN + ArrowUp,
    Slower "Slower" PLAIN + ArrowDown,
    Undo "Undo" CTRL + Z,
    Redo "Redo" CTRL_SHIFT + Z,
    ForgetChanges "Remove all changes on the timeline",
    DrawRiver "Draw a river…",
    Open "Open…" CTRL + O,
    Gallery "Gallery…" CTRL + G,
    Import "Import a table…" CTRL + I,
    ImportSections "Import cross-sections…",
    ImportSieve "Import a sieve curve…",
    ImportArea "Import a mesh or a 2D bed…",
    Save "Save" CTRL + S,
    SavePreset "Save as a preset…" CTRL + D,
    SaveAs "Save to a file…" CTRL_SHIFT + S,
    SaveWindow "Save a picture of the window…" PLAIN + F12,
    CopyWindow "Copy a picture of the window" SHIFT + F12,
    SavePlots "Save the plots…" CTRL + E,
    CopyPlots "Copy the plots" CTRL_SHIFT + E,
    SaveFilm "Save a film…",
    SaveNumbers "Save the numbers on show…",
    SaveSections "Save the cross-sections on show…",
    SaveStrata "Save the strata on show…",
    SaveGauges "Save the gauges as CSV…",
    SaveHistory "Save the history as NetCDF…",
    SaveVtk "Save the history for ParaView…",
    KeepView "Open this scenario on these plots",
    Present "Presentation mode" PLAIN + F5,
    FullScreen "Full screen" PLAIN + F11,
    Keys "Keys and mouse" PLAIN + F1,
    About "About Bedwave",
    Quit "Quit" CTRL + Q,
}

impl Command {
    /// Whether it makes sense while the open scenario and its runs are out of sight.
    pub fn needs_no_runs(self) -> bool {
        use Command::*;
        matches!(self, Open | Gallery | SaveWindow | CopyWindow | Present | FullScreen | Keys | About | Quit)
    }

    /// The commands whose keys were pressed. A control that has the focus keeps the keys it needs.
    pub fn pressed(context: &Context, presenting: bool) -> Vec<Self> {
        let (has_focus, is_typing) = (context.egui_wants_keyboard_input(), context.text_edit_focused());
        let mut bound: Vec<_> =
            Self::ALL.iter().filter_map(|&command| Some((command, command.keys()?))).collect();
        bound.push((Self::Redo, KeyboardShortcut::new(CTRL, Key::Y)));
        let leaves = presenting && !context.any_popup_open();
        bound.extend(leaves.then_some((Self::Present, KeyboardShortcut::new(PLAIN, Key::Escape))));
        // A shortcut without Shift would also answer to the keys of one with it.
        bound.sort_by_key(|(_, keys)| !keys.modifiers.shift);
        bound.retain(|(command, _)| match command {
            Self::Undo | Self::Redo => !is_typing,
            Self::Play | Self::Restart | Self::StepBack | Self::Step | Self::GoToEnd => !has_focus,
            Self::Faster | Self::Slower => !has_focus,
            _ => true,
        });
        let pressed =
            bound.into_iter().filter(|(_, keys)| context.input_mut(|input| input.consume_shortcut(keys)));
        pressed.map(|(command, _)| command).collect()
    }
}
