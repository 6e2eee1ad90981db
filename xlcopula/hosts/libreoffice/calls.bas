' Written by xlcopula install. The next install replaces it.
' VBA mode passes a reference as an object. Only that tells a cell holding 0 from a skipped
' argument, and a date or TRUE from a number.
Option VBASupport 1
Option Explicit

Global XlCopulaBridge As Object
Global XlCopulaBusy As Boolean

Private Function XlCopulaCall(functionName As String, given As Variant) As Variant
    Dim result As Variant
    XlCopulaCall = CVErr(2015)
    ' LibreOffice crashes if the bridge is entered while it runs.
    If XlCopulaBusy Then Exit Function
    On Error GoTo broken
    If XlCopulaBridge Is Nothing Then Set XlCopulaBridge = XlCopulaFindBridge()
    XlCopulaBusy = True
    result = XlCopulaBridge.invoke(Array(functionName, given), Array(), Array())
    XlCopulaBusy = False
    If IsArray(result) Then
        XlCopulaCall = XlCopulaBlock(result)
    Else
        XlCopulaCall = result
    End If
    Exit Function
broken:
    XlCopulaBusy = False
End Function

Private Function XlCopulaFindBridge() As Object
    Dim factory As Object
    Set factory = createUnoService("com.sun.star.script.provider.MasterScriptProviderFactory")
    Set XlCopulaFindBridge = factory.createScriptProvider("").getScript( _
        "vnd.sun.star.script:xlcopula_bridge.py$call?language=Python&location=user")
End Function

' The cells are read here and not in the bridge, because reading may calculate other calls.
Private Function XlCopulaArgument(Optional given As Variant) As Variant
    Dim reference As Object, area As Object
    On Error GoTo broken
    If IsMissing(given) Then
        XlCopulaArgument = Array("omitted")
    ElseIf TypeName(given) = "Range" Then
        Set reference = given
        Set area = XlCopulaUsedRows(reference.getCellRange())
        XlCopulaArgument = Array("reference", area.getDataArray(), area, reference.NumberFormat)
    Else
        XlCopulaArgument = Array("value", given)
    End If
    Exit Function
broken:
    XlCopulaArgument = Array("value", "#REF! " & Error$)
End Function

' A whole column ends where the sheet's contents do.
Private Function XlCopulaUsedRows(area As Object) As Object
    Dim place As Variant, cursor As Object
    Set XlCopulaUsedRows = area
    place = area.getRangeAddress()
    If place.StartRow > 0 Or place.EndRow < 1048575 Then Exit Function
    Set cursor = area.getSpreadsheet().createCursor()
    cursor.gotoEndOfUsedArea(False)
    Set XlCopulaUsedRows = area.getCellRangeByPosition( _
        0, 0, place.EndColumn - place.StartColumn, cursor.getRangeAddress().EndRow)
End Function

Private Function XlCopulaBlock(lines As Variant) As Variant
    Dim r As Long, c As Long, one As Variant
    Dim block(UBound(lines), UBound(lines(0))) As Variant
    For r = 0 To UBound(lines)
        one = lines(r)
        For c = 0 To UBound(one)
            block(r, c) = one(c)
        Next c
    Next r
    XlCopulaBlock = block
End Function
