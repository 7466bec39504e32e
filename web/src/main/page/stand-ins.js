// Small files of our own under the names that most profiles include. They are not any system's.

/** @type {Record<string, string>} */
const BODIES = {
  "tunables/global": `include <tunables/home>
include <tunables/system>
`,
  "tunables/home": `@{HOMEDIRS} = /home/
@{HOME} = @{HOMEDIRS}/*/ /root/
`,
  "tunables/system": `@{PROC} = /proc/
@{sys} = /sys/
@{run} = /run/ /var/run/
@{etc_ro} = /etc/ /usr/etc/
@{etc_rw} = /etc/
@{multiarch} = *-linux-gnu*

# Any number, not only the task's own.
@{pid} = [1-9]{,[0-9]}{,[0-9]}{,[0-9]}{,[0-9]}{,[0-9]}{,[0-9]}
@{pids} = @{pid}
@{tid} = @{pid}
@{uid} = {0,@{pid}}
`,
  "abstractions/base": `# What a dynamically linked program needs in order to start.
/etc/ld.so.cache r,
/{,usr/}lib{,32,64}/** r,
/{,usr/}lib{,32,64}/**.so* m,
/usr/share/{locale,zoneinfo}/** r,
/etc/localtime r,
/dev/{null,zero} rw,
/dev/{,u}random r,

signal receive peer=unconfined,
signal peer=@{profile_name},
`,
  "abstractions/consoles": `/dev/{tty,pts/*} rw,
`,
  "abstractions/nameservice": `# Looking up users and hosts.
/etc/{passwd,group,hosts,services} r,
/etc/{nsswitch,resolv}.conf r,

network inet stream,
network inet dgram,
network inet6 stream,
network inet6 dgram,
`,
  "abstractions/openssl": `/etc/ssl/openssl.cnf r,
`,
  "abstractions/ssl_certs": `/{etc/ssl/certs,usr/share/ca-certificates}/{,**} r,
`,
  "abstractions/user-tmp": `/{,var/}tmp/ r,
owner /{,var/}tmp/** rwk,
`,
};

/** @param {Record<string, string>} abis the engine's, which list only what bears on compiling and can hold no comment */
export function standIns(abis) {
  const mark = "# A stand-in. Your system's file of this name says more: add it for that system's answers.\n";
  return new Map([
    ...Object.entries(BODIES).map(([name, body]) => /** @type {const} */ ([name, mark + body])),
    ...Object.entries(abis),
  ]);
}
