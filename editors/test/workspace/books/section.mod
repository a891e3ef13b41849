<!-- The roots say how a section opens. -->
<!ELEMENT section ((%opening;)?, para)>
<!ELEMENT title (#PCDATA)>
<!ELEMENT para (#PCDATA)>
