/** @import { State } from "./link.js" */

const WEB = `abi <abi/4.0>,
include <tunables/global>

# A small web server.
profile web /usr/sbin/httpd {
  include <abstractions/base>

  capability net_bind_service,
  network inet stream,

  /usr/sbin/httpd mr,
  /etc/httpd/** r,
  deny /etc/httpd/keys/** rw,

  /srv/www/* r,
  owner @{HOME}/public_html/** r,
  /var/log/httpd/*.log w,

  /usr/bin/convert Cx -> images,

  profile images {
    include <abstractions/base>
    /srv/incoming/* r,
    /srv/www/thumbs/*.png w,
  }
}
`;

/** The first is what the page opens with. @type {{ title: string, lesson: string, state: Partial<State> }[]} */
export const EXAMPLES = [
  {
    title: "* stops at a slash",
    lesson: "One * matches within a single name. Change /srv/www/* to /srv/www/** and watch the answer.",
    state: { policy: WEB, label: "web", request: "/srv/www/css/site.css r" },
  },
  {
    title: "** leaves out the directory",
    lesson: "To list a directory is to read its own path, which ends in a slash. /etc/httpd/** needs at least one more byte.",
    state: { policy: WEB, label: "web", request: "/etc/httpd/ r" },
  },
  {
    title: "deny wins, in silence",
    lesson: "A deny rule beats an allow rule in any order, and keeps the denial out of the log. Write audit deny to see it there.",
    state: { policy: WEB, label: "web", request: "/etc/httpd/keys/site.key r" },
  },
  {
    title: "owner means the file's owner",
    lesson: "An owner rule holds only if the task's user owns the file. Put owner before the request to ask about such a file.",
    state: { policy: WEB, label: "web", request: "/home/ada/public_html/index.html r" },
  },
  {
    title: "Reading is not mapping",
    lesson: "A library or a plug-in is mapped for execution, and that takes m as well as r.",
    state: { policy: WEB, label: "web", request: "/etc/httpd/modules/mod_ssl.so rm" },
  },
  {
    title: "Px needs a profile to go to",
    lesson: "The rule allows the exec, but no profile attaches to the program, so it fails. Try Pix, which falls back to this profile.",
    state: {
      policy: "abi <abi/4.0>,\n\nprofile backup /usr/bin/backup {\n  /usr/bin/tar Px,\n  /srv/** r,\n}\n",
      label: "backup",
      request: "exec /usr/bin/tar",
    },
  },
  {
    title: "The kernel matters",
    lesson: "Linux 6.12 does not look at a unix socket's address, so this rule opens them all. Choose 6.17 or ubuntu-24.04 above.",
    state: {
      policy: "abi <kernel>,\n\nprofile agent {\n  unix (create) type=stream,\n  unix (bind) type=stream addr=@agent,\n}\n",
      label: "agent",
      request: "unix bind type=stream addr=@other",
    },
  },
  {
    title: "A line from the log",
    lesson: "Paste lines from dmesg, journalctl or audit.log in place of a request. Each is asked again of the policy as it is now.",
    state: {
      policy: WEB,
      request:
        'audit: type=1400 audit(1700000010.250:11): apparmor="DENIED" operation="open" class="file" profile="web//images" name="/srv/www/thumbs/cat.jpg" pid=410 comm="convert" requested_mask="wc" denied_mask="wc" fsuid=33 ouid=33',
    },
  },
  {
    title: "Small, yet wider",
    lesson: "No allow rule was added. Yet a narrower deny rule lets more through, and CUx with a misspelt target runs the program unconfined.",
    state: {
      before: WEB,
      policy: WEB.replace("keys/** rw", "keys/* rw").replace("Cx -> images", "CUx -> image"),
      view: "compare",
    },
  },
];
