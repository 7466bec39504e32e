profile service /usr/sbin/service {
  /etc/service.conf r,
  /var/lib/service/* rw,
  owner /home/*/** r,
  capability net_bind_service,
  dbus send bus=system interface=org.example.Power member=Query,
}
