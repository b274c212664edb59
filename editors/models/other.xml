<?xml version="1.0"?>
<!-- No <nta> here. -->
<notes></notes>
