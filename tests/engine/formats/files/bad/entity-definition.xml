<?xml version="1.0"?>
<!DOCTYPE stdn [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]>
<stdn nodes="2" arcs="1" timeHorizon="2" name="&b;"/>
